#pragma once

#include "base/control.h"
#include "scene/model/film.h"

namespace mandelreel {

/// Warns if the camera goes too fast to watch, for two seconds or for a whole shot.
void warn_of_haste(const Film& film, const Notify& notify);

}  // namespace mandelreel
