#pragma once

#include <cmath>

#include "io/video/video_spec.h"

namespace mandelreel {

/// Whether a video repeats: with `wrap` its end meets its start, and with `bounce` it plays forward and then back.
enum class Loop { none, wrap, bounce };

/// How a timeline is played as a video's frames.
struct Playback {
  double duration = 0;  ///< The timeline's length in seconds.
  FrameRate fps;
  Loop loop{};

  /// How many times the video goes through the timeline.
  [[nodiscard]] int passes() const { return loop == Loop::bounce ? 2 : 1; }
  [[nodiscard]] std::int64_t frame_count() const { return std::llround(duration * fps.value()) * passes(); }

  /// The time on the timeline that is `seconds` into the video, which differs once a bounce turns back.
  [[nodiscard]] double time_at(double seconds) const {
    return loop == Loop::bounce && seconds > duration ? 2 * duration - seconds : seconds;
  }

  /// The time on the timeline that a frame shows.
  [[nodiscard]] double time_of_frame(std::int64_t frame) const {
    const std::int64_t count = frame_count() / passes();
    const auto index = static_cast<double>(frame > count ? 2 * count - frame : frame);
    // A loop's frames divide its period evenly, or the seam would last longer or shorter than a frame.
    if (loop != Loop::none && count > 0) return index * duration / static_cast<double>(count);
    return index * fps.seconds / fps.frames;
  }
};

}  // namespace mandelreel
