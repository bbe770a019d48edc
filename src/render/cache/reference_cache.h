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
  Channels carried;  ///< The per-sample data, such as stripe averages, that accumulates along the reference orbit.
  std::uint64_t id = 0;

  ReferenceKey(Formula iterated, ReferenceBounds served, Channels channels);

  /// Whether the reference has this formula, is precise enough for the view, and lies within `heights` view heights of
  /// the view.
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
