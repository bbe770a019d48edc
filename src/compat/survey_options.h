#pragma once

#include "fractal/samples/lattice.h"

namespace mandelreel::compat {

/// The kernel's options as release 1.0 had them. That release always kept dust (detail finer than the samples), and its
/// renders, parts and caches have no stored plan. So the survey, which chooses colours and iteration limits from coarse
/// views, uses these options for a scene that keeps dust. The scene then gets the same colours, limits and parts' frame
/// ranges as in release 1.0. Frames themselves never use these options.
constexpr KernelOptions kernel_options_1_0{
    .error_budget = false, .interior_proofs = false, .adaptive_scheduling = false};

}  // namespace mandelreel::compat
