#pragma once

#include <map>

#include "render/plan/shot_plan.h"

namespace mandelreel {

/// For a plan that gives raw samples. They need a survey only to choose the limit.
PlanOptions options_for_counts(const Scene& scene);

/// The samples at the centres of a picture's pixels, row by row from the top, by the names of their channels. With none
/// named it gives the count, and the distance if there is one. The plan is one for counts. Throws `InputError` for a
/// name that the scene has no samples for.
std::map<std::string, std::vector<double>> sample_planes(const ShotPlan& plan, double time,
                                                         std::vector<std::string> names, ReferenceCache& references,
                                                         const Control& control);

}  // namespace mandelreel
