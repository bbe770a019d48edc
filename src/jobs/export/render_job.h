#pragma once

#include "jobs/export/render_request.h"

namespace mandelreel {

/// What a render did, and where its time went, in seconds on the clock.
struct RenderReport {
  FrameRange frames;
  std::int64_t resumed = 0;  ///< Frames that an earlier run had finished.
  Size size;
  std::uint64_t samples = 0;
  double surveying = 0;   ///< Time spent on the coarse views from which colours and iteration limits are chosen.
  double references = 0;  ///< Time spent computing reference orbits.
  /// The threads' time spent iterating, divided by their number, since it overlaps the rest.
  double iterating = 0;
  double drawing = 0;  ///< All other time: colouring, resampling and encoding.
  EncoderThreads encoder_threads;
};

/// Renders a video, an animation or a sequence of pictures, going on from any work that was saved.
RenderReport render_video(Film film, const RenderRequest& request, const Control& control);

}  // namespace mandelreel
