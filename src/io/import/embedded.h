#pragma once
// Reads and writes the location or scene text that a picture or video carries in its metadata, so that the file can be
// opened again as the view that it shows.

#include <istream>

#include "base/files.h"

namespace mandelreel {

/// The first line of an embedded scene.
constexpr std::string_view scene_heading = "# A Mandelreel scene";

/// Whether the extension is that of a picture or video format that can have embedded text.
bool may_carry_text(const Path& path);

/// A file's embedded text in UTF-8, or empty if there is none. Reads no more of the file than it must. Throws
/// `InputError`.
std::string carried_text(const Path& path);

/// The undecoded embedded text of a PNG, JPEG, EXR, GIF or WebP. The format is recognised by its signature.
std::string carried_bytes(std::istream& file);

/// The type of the chunk that holds a WebP's embedded text. Other readers skip chunks that they do not know.
constexpr const char* webp_text_chunk = "MRSC";

/// Embeds text in a finished GIF as a comment, which players ignore.
void add_gif_comment(const PendingFile& file, std::string_view text);

}  // namespace mandelreel
