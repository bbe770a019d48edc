#pragma once

#include "render/plan/coarse_view.h"

namespace mandelreel {

/// Samples a view at low resolution, so that a search can judge it with no scene. A formula whose orbits may never
/// settle, as with absolute values or a typed expression, gets a fixed iteration limit that grows with the zoom. So
/// does any formula if `least_limit`, a floor for that limit, is given. Otherwise the limit is automatic.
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

/// The same with an iteration limit that the caller knows to be enough.
inline CoarseView limited_coarse_view(const View& view, Size size, std::uint64_t limit, const Formula& formula,
                                      Cancel cancel) {
  ReferenceCache references;
  return sample_coarsely({view, size, {.iterations = limit}, {.portable = true}},
                         {formula, {view.centre, view.least_height() * 0.5, limit}, {}}, references, cancel);
}

}  // namespace mandelreel
