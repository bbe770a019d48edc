#pragma once

#include "io/import/location.h"
#include "scene/model/shot.h"

namespace mandelreel {

/// A still of a saved location in the default colours. The location's iteration limit is a floor for the automatic one.
Shot shot_of_location(const Location& place);

/// Gives a still the colours that a location was saved with, as far as it has any. Throws `InputError` if the colouring
/// that a picture carried is damaged, or names a file.
void take_saved_colours(Shot& still, const Location& place);

}  // namespace mandelreel
