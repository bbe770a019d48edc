#pragma once

#include "render/film/panels.h"

namespace mandelreel {

/// Works out where a shot's annotations, such as labels, axes and inset pictures, lie in each of its frames.
class Annotator {
 public:
  /// The shot plan and `sprites` must outlive the annotator.
  Annotator(const ShotPlan& plan, SpriteCache& sprites, const Control& control);

  /// The annotations at one instant of the shot, in a picture of `size` pixels, or null if none shows. The result
  /// points into the annotator.
  [[nodiscard]] std::shared_ptr<const Marks> marks(const Moment& moment, Size size) const;

 private:
  const ShotPlan& plan_;
  /// One for each annotation, and null unless that is an inset or an image.
  std::vector<std::unique_ptr<const PanelMaker>> panels_;
};

}  // namespace mandelreel
