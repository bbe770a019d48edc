#pragma once

#include "director/compose/dive.h"
#include "director/dive/endless_zoom.h"

namespace mandelreel {

/// Makes the keyframes of a zoom that ends on the picture that it began with, so that the video loops. With a song, the
/// loop lasts the power of two of bars that is nearest to `style.duration`. Throws `InputError` if `style.look` has
/// colours, such as stripes, that would jump at the seam, or if the song has no bars.
CommentedShot loop_shot(const EndlessZoom& loop, const DiveStyle& style, const Control& control);

}  // namespace mandelreel
