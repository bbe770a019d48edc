#pragma once

#include <unordered_map>

#include "base/control.h"
#include "fractal/reference/symmetry.h"
#include "render/cache/reference_cache.h"

namespace mandelreel {

/// The nuclei (centres of minibrots) that a zoom passes on its way to each of a scene's reference points. The picture
/// has rotational symmetry about them. Grids of samples are centred on them so that one iterated tile can serve as two
/// or four.
class Symmetries {
 public:
  /// Finds the nuclei on the way to a reference. Builds the reference orbit if its zoom is deep enough to pass any.
  void add(const ReferenceKey& reference_key, ReferenceCache& references, const Control& control);

  /// Whether any nucleus was found on which a grid might be centred.
  [[nodiscard]] bool any() const {
    return std::ranges::any_of(by_reference_, [](const auto& entry) { return !entry.second.empty(); });
  }

  /// The symmetry that would save the most iteration in a chain of `grids` grids, each with half the spacing of the
  /// last, or nothing if none would save any. `radius` is roughly how far a picture reaches, in samples.
  [[nodiscard]] std::optional<Symmetry> best(const ReferenceKey& reference_key, const FloatExp& widest_spacing,
                                             int grids, double radius) const;

 private:
  std::unordered_map<std::uint64_t, std::vector<SymmetryCentre>> by_reference_;
};

}  // namespace mandelreel
