#pragma once

#include "base/control.h"
#include "scene/model/scene.h"

namespace mandelreel {

struct PreviewRequest {
  Path output;
  /// Which of the scene's values the user set for the preview, so that they are not lowered.
  bool keeps_size = false;
  bool keeps_fps = false;
  bool keeps_quality = false;
  double seconds = 8;  ///< What a sheet may take, unless it keeps the quality.
  /// Seconds into the video between which to preview it. By default, its start and its end.
  std::optional<double> from{}, to{};
};

/// A contact sheet for .png, and otherwise a small, quick video. Its colours are the final render's.
void render_preview(Scene scene, const PreviewRequest& request, const Control& control);

}  // namespace mandelreel
