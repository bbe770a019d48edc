#pragma once

#include <unordered_map>

#include "base/control.h"
#include "fractal/reference/symmetry.h"
#include "render/cache/reference_cache.h"

namespace mandelreel {

/// The nuclei on the way to each of a scene's references, on which grids are centred so that one tile can serve two or
/// four.
class Symmetries {
 public:
  /// Builds the reference if it is deep enough to have any.
  void add(const ReferenceKey& reference_key, ReferenceCache& references, const Control& control);

  /// Whether any grid may be centred on one.
  [[nodiscard]] bool any() const {
    return std::ranges::any_of(by_reference_, [](const auto& entry) { return !entry.second.empty(); });
  }

  /// The one that would save most in a chain of grids, if any would. `radius` is about how far a picture reaches, in
  /// samples.
  [[nodiscard]] std::optional<Symmetry> best(const ReferenceKey& reference_key, const FloatExp& widest_spacing,
                                             int grids, double radius) const;

 private:
  std::unordered_map<std::uint64_t, std::vector<SymmetryCentre>> by_reference_;
};

}  // namespace mandelreel
