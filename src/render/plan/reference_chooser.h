#pragma once

#include "render/cache/reference_cache.h"
#include "scene/model/timeline.h"

namespace mandelreel {

/// Chooses the reference orbit for each moment: that of the deepest keyframe near it, so that one orbit serves a whole
/// dive. The choice depends on the scene's keyframes alone.
class ReferenceChooser {
 public:
  ReferenceChooser(const Shot& shot, const Timeline& timeline);

  [[nodiscard]] std::shared_ptr<const ReferenceKey> at(const Moment& moment) const;

 private:
  [[nodiscard]] std::shared_ptr<const ReferenceKey> make(const Formula& formula, const View& view) const;

  const Shot& shot_;
  const Timeline& timeline_;
  Channels channels_;
  std::vector<std::shared_ptr<const ReferenceKey>> of_key_;  ///< The reference of each keyframe.
};

}  // namespace mandelreel
