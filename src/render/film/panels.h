#pragma once

#include "render/film/sprite_cache.h"
#include "render/plan/shot_plan.h"

namespace mandelreel {

/// Where an inset or an image lies in a picture.
Rect panel_rect(const Annotation& annotation, Size picture);

/// The most insets and images that a film can show at once, which is in a dissolve.
std::size_t most_panels_shown(const Scene& film);

/// Makes the small picture of one inset or image, anew only when it changes. Threads may share it.
class PanelMaker {
 public:
  /// The annotation is the scene's. They and `sprites` must outlive it.
  PanelMaker(const Scene& scene, const Annotation& annotation, SpriteCache& sprites, const Control& control);

  /// The result points into the maker. `point` is the annotation's, at that moment.
  [[nodiscard]] Marks::Panel panel(const Moment& moment, const Point& point, Size picture, double opacity) const;

 private:
  [[nodiscard]] std::shared_ptr<const Sprite> image_sprite(Size size) const;
  [[nodiscard]] std::shared_ptr<const Sprite> inset_sprite(const Moment& moment, Size size) const;

  const Annotation& annotation_;
  SpriteCache& sprites_;
  mutable ReferenceCache references_;
  std::unique_ptr<const ShotPlan> inset_;  ///< Null for an image.
};

}  // namespace mandelreel
