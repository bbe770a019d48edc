#pragma once

#include <cstdint>

#include "base/files.h"

namespace mandelreel {

/// Lengthens or shortens an animated WebP's last frame so that all add up to `milliseconds`, and adds any text for
/// the file to carry. FFmpeg gives that frame the average duration, which is far out when the clip ends on a hold.
void finish_webp(const PendingFile& file, std::int64_t milliseconds, std::string_view text);

}  // namespace mandelreel
