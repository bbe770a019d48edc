#pragma once

#include "base/lru_cache.h"
#include "fractal/reference/reference.h"
#include "render/cache/disk_cache.h"
#include "scene/model/shot.h"

namespace mandelreel {

/// Names a *reference orbit*, the multiprecision orbit that perturbation follows, by everything that it depends on.
/// Equal ids mean equal references.
struct ReferenceKey {
  Formula formula;
  ReferenceBounds bounds;
  Channels carried;  ///< Which kinds of data, such as the stripe average, the reference stores at each step.
  std::uint64_t id = 0;

  /// `channels` chooses which kinds of per-sample data the tiles will hold. Only those that a reference must store for
  /// them, the `carried_channels`, enter the key.
  ReferenceKey(Formula iterated, ReferenceBounds served, Channels channels);

  /// Whether the reference has this formula, is precise enough for the view, and lies within `heights` view heights of
  /// the view. `bounds.radius` stands for precision: it is the radius of the smallest view that the reference was made
  /// for, and the orbit gets one more bit for each halving of it.
  [[nodiscard]] bool serves(const Formula& iterated, const View& view, double heights = 32) const {
    return formula == iterated && bounds.radius < view.least_height() &&
           view.distance_to(bounds.centre) < view.height() * heights;
  }
};

/// Builds reference orbits when they are first needed, and keeps the last few. Thread-safe.
class ReferenceCache {
 public:
  explicit ReferenceCache(DiskCache* disk = nullptr) : disk_(disk) {}

  std::shared_ptr<const Reference> get(const ReferenceKey& reference_key, Cancel cancel,
                                       const OrbitProgress& progress = {});

  /// The total time spent building references.
  [[nodiscard]] double seconds() const;
  [[nodiscard]] std::size_t bytes() const;

 private:
  DiskCache* disk_;
  mutable std::mutex mutex_;  ///< Guards `recent_` and `seconds_`.
  LruCache<std::uint64_t, std::shared_ptr<const Reference>> recent_{8};
  double seconds_ = 0;
};

}  // namespace mandelreel
