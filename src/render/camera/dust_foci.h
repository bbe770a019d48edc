#pragma once

#include <mutex>

#include "base/lru_cache.h"
#include "fractal/samples/dust.h"
#include "scene/model/shot.h"

namespace mandelreel {

/// The keyframes' views, as *foci*: the places where terrain is shaped most finely, and where dust (detail finer than
/// the samples) is smoothed away at the smallest scale. Thread-safe.
class DustFoci {
 public:
  explicit DustFoci(const Shot& shot);

  /// The foci, as offsets from `centre`.
  [[nodiscard]] std::shared_ptr<const Dust::Foci> about(const Point& centre) const;
  /// The dust settings for a lattice about `centre`, in a video of `size` with at least `density` samples across a
  /// pixel.
  [[nodiscard]] Dust dust(const Point& centre, Size size, double density) const;

 private:
  std::vector<View> views_;
  mutable std::mutex mutex_;  ///< Guards `recent_`, the latest results of `about`.
  mutable LruCache<Point, std::shared_ptr<const Dust::Foci>> recent_{4};
};

/// The dust settings for one of the small pictures from which a video's colours and iteration limits are chosen. They
/// are those of a 720p video, so that colours do not depend on the output's size.
Dust survey_dust(const View& view, const Point& centre);

}  // namespace mandelreel
