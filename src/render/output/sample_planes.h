#pragma once

#include <map>

#include "render/plan/shot_plan.h"

namespace mandelreel {

/// The options for a shot plan or film plan that gives raw samples, which need a survey only to choose the iteration
/// limit.
PlanOptions options_for_counts(const Film& film);

/// The samples at the centres of a picture's pixels, row by row from the top, by the names of their channels. With no
/// `names` the result has the count, and the distance estimate if there is one. `plan` must have been made with
/// `options_for_counts`. Throws `InputError` for a name that the scene has no samples for.
std::map<std::string, std::vector<double>> sample_planes(const ShotPlan& plan, double time,
                                                         std::vector<std::string> names, ReferenceCache& references,
                                                         const Control& control);

}  // namespace mandelreel
