#pragma once

#include "base/control.h"
#include "fractal/kernel/kernel.h"
#include "render/cache/reference_cache.h"
#include "scene/model/shot.h"

namespace mandelreel {

/// Statistics of one view, from a small picture of at most 64×64 samples. Automatic colours, iteration limits and
/// estimates of cost are worked out from them.
struct CoarseView {
  /// The smooth counts of the samples that escape, in rising order. If dust (detail finer than the samples) is kept,
  /// samples right on the boundary are left out.
  std::vector<double> counts;
  double highest = 0;       ///< The highest count of any sample that escapes, even on the boundary.
  double inside = 0;        ///< The share of samples that do not escape.
  double undecided = 0;     ///< The share of samples that reached the iteration limit.
  double detail = 0;        ///< The share of samples within one sample spacing of the set.
  double steps = 0;         ///< The mean cost of a sample, in steps (iterations of the formula).
  std::uint64_t limit = 0;  ///< An iteration limit that is high enough for this view.
  /// The iteration limit at which automatic raising stopped, if much of the view might still escape beyond it.
  /// Otherwise 0.
  std::uint64_t given_up_at = 0;
  std::shared_ptr<const Samples> samples;

  [[nodiscard]] double quantile(double share) const {
    return counts.empty() ? 0 : counts[static_cast<std::size_t>(share * static_cast<double>(counts.size() - 1))];
  }
};

/// What `sample_coarsely` is to sample.
struct CoarseRequest {
  View view;  ///< `sample_coarsely` ignores the view's rotation.
  Size size;  ///< In samples. Each side is a multiple of 8, up to `tile_side`.
  Fractal fractal;
  KernelOptions options;
  bool clears_dust = false;
};

/// The offset of a coarse view's sample (0, 0) from the view's centre, in samples. The lattice is a third of a sample
/// off centre, so that no row lies on the real axis, where it would never escape.
inline Complex coarse_origin(Size size) { return {1.0 / 3 - size.width / 2.0, 1.0 / 3 - size.height / 2.0}; }

/// Builds the reference orbit that `reference_key` names and reports its progress, if pictures of this size will need
/// it.
void prepare_reference(const ReferenceKey& reference_key, Size size, ReferenceCache& references,
                       const Control& control);
/// Calls `prepare_reference` for several reference orbits in parallel.
void prepare_references(std::span<const ReferenceKey* const> keys, Size size, ReferenceCache& references,
                        const Control& control);

/// Samples a view. An automatic iteration limit is raised repeatedly, until more iterations would change nothing or
/// cost too much.
CoarseView sample_coarsely(const CoarseRequest& request, const ReferenceKey& reference_key, ReferenceCache& references,
                           Cancel cancel);

/// The sorted counts of a view's escaping samples as a video frames it, turned and in the video's shape. There are
/// about as many samples as `request.size` has. `request.fractal` must have an iteration limit.
std::vector<double> counts_in_frame(const CoarseRequest& request, const Video& video, const ReferenceKey& reference_key,
                                    ReferenceCache& references, Cancel cancel);

}  // namespace mandelreel
