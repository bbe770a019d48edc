#pragma once

#include <mutex>

#include "base/lru_cache.h"
#include "fractal/samples/dust.h"
#include "scene/model/scene.h"

namespace mandelreel {

/// The keyframes' views, as the places where dust is cleared and terrain is shaped most finely. Threads may share it.
class DustFoci {
 public:
  explicit DustFoci(const Scene& scene);

  [[nodiscard]] std::shared_ptr<const Dust::Foci> about(const Point& centre) const;
  /// For a lattice about `centre`, in a video of this size with so many samples across a pixel at the least.
  [[nodiscard]] Dust dust(const Point& centre, Size size, double density) const;

 private:
  std::vector<View> views_;
  mutable std::mutex mutex_;
  mutable LruCache<Point, std::shared_ptr<const Dust::Foci>> recent_{4};
};

/// The dust of a survey's probe. It is that of a 720p video, so that colours do not depend on the output's size.
Dust survey_dust(const View& view, const Point& centre);

}  // namespace mandelreel
