#pragma once

#include "fractal/samples/lattice.h"

namespace mandelreel::compat {

/// The kernel's options as release 1.0 had them. That release always kept dust, and its renders, parts and caches
/// store no plan. So a scene that keeps dust is surveyed with these, which gives the same colours, limits and part
/// ends as it got there. Frames themselves never use them.
constexpr KernelOptions kernel_options_1_0{
    .error_budget = false, .interior_proofs = false, .adaptive_scheduling = false};

}  // namespace mandelreel::compat
