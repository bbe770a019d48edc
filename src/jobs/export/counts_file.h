#pragma once

#include "render/output/frame_renderer.h"

namespace mandelreel {

/// Writes a frame's raw values, such as smooth iteration counts, as a NumPy array. `done` is told the share of rows
/// written, from 0 to 1.
void write_counts(FrameRenderer& renderer, const FrameSpec& spec, int values_per_pixel, PendingFile& file,
                  const std::function<void(double)>& done);

}  // namespace mandelreel
