#pragma once

#include "render/film/film_plan.h"

namespace mandelreel {

struct ProgressiveStill {
  Picture picture;
  bool coarse = false;  ///< Whether the picture has fewer samples than `FilmPlan::still` would give it.
};

/// Draws a film's pictures at `times`, in seconds into the video, for a contact sheet. They are refined as far as a
/// total of `seconds` on the clock allows. The coarsest versions are drawn however long they take.
std::vector<ProgressiveStill> progressive_stills(const FilmPlan& plan, std::span<const double> times, Size size,
                                                 double seconds, ReferenceCache& references, const Control& control);

}  // namespace mandelreel
