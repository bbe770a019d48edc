#pragma once

#include "base/files.h"

namespace mandelreel {

/// Lengthens or shortens an animated WebP's last frame so that all add up to `milliseconds`.
/// FFmpeg gives it the average duration, which is far out when the clip ends on a hold.
void set_webp_length(const PendingFile& file, std::int64_t milliseconds);

}  // namespace mandelreel
