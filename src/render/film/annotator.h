#pragma once

#include "render/film/panels.h"

namespace mandelreel {

/// Places a scene's annotations in its frames.
class Annotator {
 public:
  /// The plan and `sprites` must outlive it.
  Annotator(const ShotPlan& plan, SpriteCache& sprites, const Control& control);

  /// Null if none shows. The result points into the annotator.
  [[nodiscard]] std::shared_ptr<const Marks> marks(const Moment& moment, Size size) const;

 private:
  const ShotPlan& plan_;
  std::vector<std::unique_ptr<const PanelMaker>> panels_;  ///< For each annotation, or null.
};

}  // namespace mandelreel
