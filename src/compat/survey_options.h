#pragma once

#include "fractal/samples/lattice.h"

namespace mandelreel::compat {

/// The kernel's options with which releases 1.0 to 1.2 surveyed a shot, that is, drew coarse views along its path to
/// choose colours and iteration limits. Release 1.0 always kept dust (detail finer than the samples), and
/// releases 1.1 and 1.2 kept its error model and its scheduling for shots that keep dust.
///
/// These options reproduce the colours and iteration limits of saved work that did not store them. They also give the
/// frame ranges of a render's parts, since those follow from the kernel's effort, and any other part may have been made
/// by one of those releases. For the same reason they are used with a disk cache.
///
/// A shot that keeps its dust but has automatic colours is always surveyed with these options, so that its colours stay
/// the same. The counts in dust change with any shortcut, and the palette's phase sums them over the whole path: by a
/// zoom of 1e1000, the usual options would shift it by 0.15 of a turn.
constexpr KernelOptions released_survey_options(bool clears_dust) {
  return {.error_budget = clears_dust,
          .interior_proofs = clears_dust,
          .adaptive_scheduling = clears_dust,
          .jumps = false,
          .return_maps = false};
}

}  // namespace mandelreel::compat
