#pragma once

#include "base/control.h"
#include "fractal/kernel/kernel.h"
#include "render/cache/reference_cache.h"
#include "scene/model/scene.h"

namespace mandelreel {

/// What a few samples show of one view.
struct CoarseView {
  std::vector<double> counts;  ///< Of the samples that escape, in order.
  double highest = 0;          ///< Of all that escape, even on the boundary.
  double inside = 0;           ///< The share that do not escape.
  double undecided = 0;        ///< The share that reached the limit.
  double detail = 0;           ///< The share within a sample's spacing of the set.
  double steps = 0;            ///< The kernel's effort for each.
  std::uint64_t limit = 0;     ///< Enough iterations for this view.
  /// The last automatic limit tried, if much of the view might escape later still. Otherwise 0.
  std::uint64_t given_up_at = 0;
  std::shared_ptr<const Samples> samples;

  [[nodiscard]] double quantile(double share) const {
    return counts.empty() ? 0 : counts[static_cast<std::size_t>(share * static_cast<double>(counts.size() - 1))];
  }
};

struct CoarseRequest {
  View view;  ///< Its rotation is ignored.
  Size size;  ///< Multiples of 8, up to a tile.
  Fractal fractal;
  KernelOptions options;
  bool clears_dust = false;
};

/// Where a probe's sample (0, 0) lies from the view's centre, in samples. It is a third of one off
/// centre, so that no row lies on the real axis, where it would never escape.
inline Complex coarse_origin(Size size) { return {1.0 / 3 - size.width / 2.0, 1.0 / 3 - size.height / 2.0}; }

/// Builds the key's reference with its progress shown, if pictures of this size will need it.
void prepare_reference(const ReferenceKey& reference_key, Size size, ReferenceCache& references,
                       const Control& control);
/// The same for several, side by side.
void prepare_references(std::span<const ReferenceKey* const> keys, Size size, ReferenceCache& references,
                        const Control& control);

/// Under an automatic limit it keeps raising that until more iterations would change nothing.
CoarseView sample_coarsely(const CoarseRequest& request, const ReferenceKey& reference_key, ReferenceCache& references,
                           Cancel cancel);

}  // namespace mandelreel
