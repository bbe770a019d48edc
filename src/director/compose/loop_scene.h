#pragma once

#include "director/compose/scene_text.h"
#include "director/dive/endless_zoom.h"

namespace mandelreel {

/// The scene of an endless zoom. With a song it lasts a whole number of bars, as near to `style.duration` as that
/// allows. Throws `InputError` for a look that does not repeat, or a song with no bars.
std::string loop_scene(const EndlessZoom& loop, const DiveStyle& style, const Control& control);

}  // namespace mandelreel
