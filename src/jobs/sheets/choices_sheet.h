#pragma once

#include "base/control.h"
#include "scene/model/film.h"

namespace mandelreel {

/// Draws a contact sheet for choosing a random seed, with a row for each of `count` seeds from `first_seed` on. A row
/// shows the landmarks of that seed's scene (its keyframes at minibrots and Julia figures), or if it has none, evenly
/// spaced times.
void draw_choices(std::uint64_t first_seed, int count, const std::function<Film(std::uint64_t)>& scene_of_seed,
                  const Path& output, const Control& control);

}  // namespace mandelreel
