#pragma once

#include <mutex>

#include "base/lru_cache.h"
#include "fractal/samples/dust.h"
#include "scene/model/shot.h"

namespace mandelreel {

/// The keyframes' views, as *foci*: the places where terrain is shaped most finely, and where dust (detail finer than
/// the samples) is cleared with the finest grain. Thread-safe.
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
  mutable std::mutex mutex_;
  mutable LruCache<Point, std::shared_ptr<const Dust::Foci>> recent_{4};
};

/// The dust settings for a coarse view of the survey. They are those of a 720p video, so that colours do not depend on
/// the output's size.
Dust survey_dust(const View& view, const Point& centre);

}  // namespace mandelreel
