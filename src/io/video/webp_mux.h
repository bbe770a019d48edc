#pragma once

#include <cstdint>

#include "base/files.h"

namespace mandelreel {

/// Lengthens or shortens an animated WebP's last frame so that the whole lasts `milliseconds`, and embeds `text`, if
/// any. FFmpeg gives the last frame the average duration, which is far out when the clip ends on a still picture.
void finish_webp(const PendingFile& file, std::int64_t milliseconds, std::string_view text);

}  // namespace mandelreel
