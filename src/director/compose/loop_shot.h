#pragma once

#include "director/compose/dive.h"
#include "director/dive/endless_zoom.h"

namespace mandelreel {

/// The shot of an endless zoom. With a song, the loop lasts the whole number of bars that is nearest to
/// `style.duration`. Throws `InputError` for a look that does not repeat, or a song with no bars.
CommentedShot loop_shot(const EndlessZoom& loop, const DiveStyle& style, const Control& control);

}  // namespace mandelreel
