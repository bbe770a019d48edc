#pragma once

#include "render/film/film_plan.h"

namespace mandelreel {

struct ProgressiveStill {
  Picture picture;
  bool coarse = false;  ///< Whether it has fewer samples than `FilmPlan::still` would give it.
};

/// The plan's pictures at these times, each as fine as can be drawn in `seconds` for all. The coarsest
/// are drawn however long they take.
std::vector<ProgressiveStill> progressive_stills(const FilmPlan& plan, std::span<const double> times, Size size,
                                                 double seconds, ReferenceCache& references, const Control& control);

}  // namespace mandelreel
