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

/// The chunk that holds a WebP's text. Readers skip those that they do not know.
constexpr const char* webp_text_chunk = "MRSC";

/// Adds the text to a finished GIF, where players pass over it.
void add_gif_comment(const PendingFile& file, std::string_view text);

}  // namespace mandelreel
