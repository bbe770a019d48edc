#pragma once

#include "jobs/export/render_request.h"

namespace mandelreel {

/// What a render did, and where its time went, in seconds on the clock.
struct RenderReport {
  FrameRange frames;
  std::int64_t resumed = 0;  ///< Frames that an earlier run had finished.
  Size size;
  std::uint64_t samples = 0;
  double surveying = 0;
  double references = 0;
  double iterating = 0;  ///< As a share of the threads' time, since it overlaps the rest.
  double drawing = 0;    ///< Everything else: colouring, resampling and encoding.
  EncoderThreads encoder_threads;
};

/// Renders a video, an animation or a PNG sequence, going on from any work that was saved.
RenderReport render_video(Scene scene, const RenderRequest& request, const Control& control);

}  // namespace mandelreel
