#pragma once

namespace mandelreel {

/// The processor seconds that H.264 takes here for a pixel of a small, busy clip. It takes a few
/// hundredths of a second, and gives a usual figure if FFmpeg has no such encoder.
double time_encoder();

}  // namespace mandelreel
