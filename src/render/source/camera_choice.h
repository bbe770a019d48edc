#pragma once
// Which cameras draw a scene's frames.

#include "render/camera/camera.h"

namespace mandelreel {

/// The camera of one frame, or the two that it dissolves between.
struct CameraChoice {
  const CameraKind* first;
  const CameraKind* second;  ///< It may be `first`.
  double share = 0;          ///< The weight of `second`, from 0 to 1.

  /// The mean of some property of the two cameras, by their weights.
  template <class Property>
  [[nodiscard]] double mean(const Property& property) const {
    return std::lerp(static_cast<double>(std::invoke(property, *first)),
                     static_cast<double>(std::invoke(property, *second)), share);
  }
};

CameraChoice cameras_at(const Moment& moment, Projection projection);

/// The camera that decides what a whole shot needs: its terrain's if it has any, and otherwise its projection's.
const CameraKind& main_camera(const Shot& shot);

}  // namespace mandelreel
