#pragma once

#include "base/control.h"
#include "scene/model/film.h"

namespace mandelreel {

/// Draws a row of landmarks for each of `count` seeds from `first_seed` on. A scene with no landmarks is shown at
/// evenly spaced times.
void draw_choices(std::uint64_t first_seed, int count, const std::function<Film(std::uint64_t)>& scene_of_seed,
                  const Path& output, const Control& control);

}  // namespace mandelreel
