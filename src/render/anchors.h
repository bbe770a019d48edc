#pragma once

#include "render/references.h"
#include "scene/timeline.h"

namespace mandelreel {

/// Chooses the reference for each moment: the deepest keyframe near it, so that one orbit serves a
/// whole dive. The choice depends on the scene's keyframes alone.
class Anchors {
 public:
  Anchors(const Scene& scene, const Timeline& timeline);

  [[nodiscard]] std::shared_ptr<const Anchor> at(const Moment& moment) const;

 private:
  [[nodiscard]] std::shared_ptr<const Anchor> make(const Formula& formula, const View& view) const;

  const Scene& scene_;
  const Timeline& timeline_;
  std::vector<std::shared_ptr<const Anchor>> of_key_;
};

/// What the scene's colouring needs to know about each sample.
Extras extras_of(const Scene& scene);

}  // namespace mandelreel
