#pragma once

#include "render/cache/reference_cache.h"
#include "scene/model/timeline.h"

namespace mandelreel {

/// Chooses the reference orbit for perturbation at each *moment* (instant) of a shot: that of the most zoomed-in
/// keyframe near the view, so that one orbit serves a whole zoom towards that keyframe. The choice does not depend on
/// which frames were drawn before. `shot` and `timeline` must outlive the chooser.
class ReferenceChooser {
 public:
  ReferenceChooser(const Shot& shot, const Timeline& timeline);

  /// The key by which `ReferenceCache` finds the orbit. If no keyframe's reference serves, as while a Julia set morphs,
  /// the moment gets its own.
  [[nodiscard]] std::shared_ptr<const ReferenceKey> at(const Moment& moment) const;

 private:
  [[nodiscard]] std::shared_ptr<const ReferenceKey> make(const Formula& formula, const View& view) const;

  const Shot& shot_;
  const Timeline& timeline_;
  Channels channels_;
  std::vector<std::shared_ptr<const ReferenceKey>> of_key_;  ///< The reference of each keyframe.
};

}  // namespace mandelreel
