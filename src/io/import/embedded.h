#pragma once
// Text that pictures and videos carry.

#include <istream>

#include "base/files.h"

namespace mandelreel {

/// The first line of a scene that a file carries.
constexpr std::string_view scene_heading = "# A Mandelreel scene";

/// Whether it is named as a picture or a video.
bool may_carry_text(const Path& path);

/// Decoded, and empty if there is none. Only as much of the file is read as that takes. Throws `InputError`.
std::string carried_text(const Path& path);

/// The bytes of it, for a PNG, JPEG, EXR, GIF or WebP, whichever the content is.
std::string carried_bytes(std::istream& file);

/// Adds the text to a finished GIF or WebP, where players pass over it.
void add_carried_text(const PendingFile& file, std::string_view text);

}  // namespace mandelreel
