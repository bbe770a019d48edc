#pragma once

#include "io/video/encoding.h"
#include "render/output/video_renderer.h"

namespace mandelreel {

/// What a render needs beside its scene, tiles, frames and encoders, in bytes.
struct OtherMemory {
  std::size_t references = 0;  ///< The reference orbits that are known so far.
  std::size_t finishing = 0;   ///< The memory for writing the output, once the rest is freed.
};

/// How a render shares out its memory and threads. Sizes are in bytes.
struct MemoryBudget {
  std::size_t fixed = 0;    ///< The program, the scene, reference orbits, frames in flight, and the encoders.
  std::size_t working = 0;  ///< The most memory that one frame's tiles need.
  std::size_t tiles = 0;    ///< The memory that all tiles together may take.
  PipelineDepth depth;
  EncoderThreads encoder_threads;

  /// Throws `InputError` if `limit` is too small even to draw each frame a few rows at a time. The message names a
  /// limit that is enough.
  MemoryBudget(const Film& film, Channels channels, PixelFormat format, const EncoderCost& cost, int threads,
               std::optional<std::size_t> limit, OtherMemory other = {});
};

}  // namespace mandelreel
