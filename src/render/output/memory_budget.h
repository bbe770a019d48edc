#pragma once

#include "io/video/encoding.h"
#include "render/output/video_renderer.h"

namespace mandelreel {

/// How a render shares out its memory and threads. Sizes are in bytes, apart from reference orbits.
struct MemoryBudget {
  std::size_t fixed = 0;    ///< The program, frames on their way, and the encoders.
  std::size_t working = 0;  ///< The most tiles that one frame needs.
  std::size_t tiles = 0;    ///< What tiles are allowed.
  PipelineDepth depth;
  EncoderThreads encoder_threads;

  /// Throws `InputError` if `limit` is too small even to work in strips.
  MemoryBudget(const Scene& scene, Channels channels, PixelFormat format, const EncoderCost& cost, int threads,
               std::optional<std::size_t> limit);
};

}  // namespace mandelreel
