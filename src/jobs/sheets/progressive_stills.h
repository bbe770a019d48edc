#pragma once

#include "render/film/film_plan.h"

namespace mandelreel {

struct ProgressiveStill {
  Picture picture;
  bool coarse = false;  ///< Whether the picture has fewer samples than `FilmPlan::still` would give it.
};

/// A film plan's pictures at `times`, in seconds into the video, each as fine as can be drawn in `seconds` for all of
/// them. The coarsest versions are drawn however long they take.
std::vector<ProgressiveStill> progressive_stills(const FilmPlan& plan, std::span<const double> times, Size size,
                                                 double seconds, ReferenceCache& references, const Control& control);

}  // namespace mandelreel
