#pragma once

#include <mutex>

#include "render/plan/plan.h"

namespace mandelreel {

/// Makes the small picture of one inset or image, and keeps it for as long as it stays the same. Threads may share it.
class PanelMaker {
 public:
  /// The annotation is the scene's. Both must outlive it.
  PanelMaker(const Scene& scene, const Annotation& annotation, const Control& control);

  /// The result points into the maker. `point` is the annotation's, at that moment.
  [[nodiscard]] Marks::Panel panel(const Moment& moment, const Point& point, Size picture, double opacity) const;

 private:
  [[nodiscard]] Rect rect_in(Size picture) const;
  [[nodiscard]] std::shared_ptr<const Sprite> image_sprite(Size size) const;
  [[nodiscard]] std::shared_ptr<const Sprite> inset_sprite(const Moment& moment, Size size) const;

  const Annotation& annotation_;
  mutable ReferenceCache references_;
  std::unique_ptr<const Plan> inset_;  ///< Null for an image.

  mutable std::mutex keeping_;
  mutable std::shared_ptr<const Sprite> kept_;
  mutable Size kept_size_;
  mutable TileNeeds kept_tiles_;
};

}  // namespace mandelreel
