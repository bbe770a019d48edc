#pragma once

#include "render/cache/reference_cache.h"
#include "scene/model/timeline.h"

namespace mandelreel {

/// Chooses the reference orbit for perturbation at each *moment* (instant) of a shot: that of the most zoomed-in
/// keyframe near the view, so that one orbit serves a whole zoom towards that keyframe. The choice depends on the
/// scene's keyframes alone.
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
