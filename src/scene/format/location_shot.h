#pragma once

#include "io/import/location.h"
#include "scene/model/shot.h"

namespace mandelreel {

/// A shot of one keyframe, in the default colours, that shows a location: a view saved by this or another program. The
/// location's iteration limit is a floor for the automatic one, unless it is exact.
Shot shot_of_location(const Location& place);

/// Gives a colouring the expressions by which a location's own program picked its colours, if there are any.
void take_written_colours(Colouring& colouring, const Location& place);

/// Gives the first keyframe of `still` whatever colours the location was saved with. A location read from one of our
/// pictures holds its colouring as YAML; throws `InputError` if that is damaged or names a file, which is not trusted.
void take_saved_colours(Shot& still, const Location& place);

}  // namespace mandelreel
