#pragma once

#include "render/film/sprite_cache.h"
#include "render/plan/shot_plan.h"

namespace mandelreel {

/// The pixels that a panel covers in a picture. A *panel* is an annotation that lays a small picture over the frame: an
/// image file, or an *inset*, which is a second view of a fractal.
Rect panel_rect(const Annotation& annotation, Size picture);

/// The most insets and images that a film can show at once, which is in a dissolve.
std::size_t most_panels_shown(std::span<const Shot> shots);

/// Makes the *sprite* (the pixels to overlay) of one inset or image, and makes it again only when it changes.
/// Thread-safe.
class PanelMaker {
 public:
  /// `annotation` must be one of the scene's. The scene and `sprites` must outlive the maker.
  PanelMaker(const Shot& shot, const Annotation& annotation, SpriteCache& sprites, const Control& control);

  /// The panel at one instant of the shot, when the annotation refers to `point` in the complex plane. The result
  /// points into the maker.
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
