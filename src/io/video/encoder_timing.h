#pragma once

namespace mandelreel {

/// Measures the processor seconds per pixel that H.264 encoding takes on this machine, for a small, detailed clip.
/// Measuring takes a few hundredths of a second. Returns a typical figure if FFmpeg has no libx264.
double time_encoder();

}  // namespace mandelreel
