#pragma once

#include "fractal/samples/lattice.h"

namespace mandelreel::compat {

/// The kernel's options with which releases 1.0 to 1.2 surveyed a shot, that is, drew coarse views along its path to
/// choose colours and iteration limits. Release 1.0 always kept dust (detail finer than the samples), and
/// releases 1.1 and 1.2 kept its error model and its scheduling for shots that keep dust.
///
/// Every survey uses these options. They reproduce the colours and iteration limits of saved work that did not store
/// them, and the frame ranges of a render's parts, which follow from the kernel's effort. Any other part, or a cache,
/// may have been made by one of those releases, and a whole render must have the same frames as its parts.
///
/// The counts in dust change with any shortcut, and the palette's phase sums them over the whole path: by a zoom of
/// 1e1000, other options would shift it by 0.15 of a turn.
constexpr KernelOptions released_survey_options(bool clears_dust) {
  return {.error_budget = clears_dust,
          .interior_proofs = clears_dust,
          .adaptive_scheduling = clears_dust,
          .jumps = false,
          .return_maps = false};
}

}  // namespace mandelreel::compat
