#pragma once

#include "base/control.h"
#include "scene/model/film.h"

namespace mandelreel {

struct PreviewRequest {
  Path output;
  /// Which of the scene's values the user set for the preview, so that they are not lowered.
  bool keeps_size = false;
  bool keeps_fps = false;
  bool keeps_quality = false;
  double seconds = 8;  ///< The time that a contact sheet may take, unless `keeps_quality` is set.
  /// The span to preview, in seconds into the video. By default, the whole video.
  std::optional<double> from{}, to{};
};

/// Writes a contact sheet for .png, and otherwise a small, quick video. The colours are the final render's.
void render_preview(Film film, const PreviewRequest& request, const Control& control);

}  // namespace mandelreel
