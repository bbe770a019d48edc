#pragma once
// Which cameras draw a scene's frames.

#include "render/camera/camera.h"

namespace mandelreel {

/// The camera of one frame, or the two whose pictures are mixed as flat ground starts to tilt or become terrain.
struct CameraChoice {
  const CameraKind* first;
  const CameraKind* second;  ///< The same as `first` if the frame has only one camera.
  double share = 0;          ///< The weight of `second`, from 0 to 1.

  /// The mean of some property of the two cameras, by their weights.
  template <class Property>
  [[nodiscard]] double mean(const Property& property) const {
    return std::lerp(static_cast<double>(std::invoke(property, *first)),
                     static_cast<double>(std::invoke(property, *second)), share);
  }
};

CameraChoice cameras_at(const Moment& moment, Projection projection);

/// The camera that decides what a whole shot needs: the terrain camera if the shot has terrain, and otherwise the flat
/// or the 360° camera, as the video's projection says.
const CameraKind& main_camera(const Shot& shot);

}  // namespace mandelreel
