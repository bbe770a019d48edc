#pragma once

#include "render/plan/coarse_view.h"

namespace mandelreel {

/// Samples, at low resolution, a view that is in no scene. Folded and written formulas get a fixed iteration limit
/// of at least `least_limit`; others get an automatic limit.
inline CoarseView quick_coarse_view(const View& view, Size size, Cancel cancel, const Formula& formula = {},
                                    std::optional<std::uint64_t> least_limit = {}) {
  constexpr std::uint64_t longest_orbit = 1 << 24;
  ReferenceCache references;
  const ReferenceKey reference_key(formula, {view.centre, view.least_height() * 0.5, longest_orbit, true}, {});
  // Folds leave regions whose orbits neither escape nor settle, and no limit would decide them.
  const auto limit =
      least_limit || !formula.capabilities().settles
          ? std::optional(std::max(least_limit.value_or(0),
                                   static_cast<std::uint64_t>(2000 + 400 * std::max(0.0, log2(view.zoom)))))
          : std::nullopt;
  // A seed must give the same dive on every machine.
  const KernelOptions options{.portable = true};
  return sample_coarsely({view, size, {.iterations = limit}, options}, reference_key, references, cancel);
}

}  // namespace mandelreel
