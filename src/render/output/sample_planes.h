#pragma once

#include <map>

#include "render/plan/shot_plan.h"

namespace mandelreel {

/// The options with which to plan a film for exporting raw samples instead of colours. The *survey* (small pictures
/// along the camera's path) then only has to choose the iteration limit.
PlanOptions options_for_counts(const Film& film);

/// The samples at the centres of a picture's pixels, row by row from the top, as one array for each named *channel*
/// (kind of per-sample data). With no `names` the result has the count, and the distance estimate if there is one.
/// `plan` must have been made with `options_for_counts`. Throws `InputError` for a name that the scene has no samples
/// for.
std::map<std::string, std::vector<double>> sample_planes(const ShotPlan& plan, double time,
                                                         std::vector<std::string> names, ReferenceCache& references,
                                                         const Control& control);

}  // namespace mandelreel
