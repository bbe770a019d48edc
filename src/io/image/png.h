#pragma once

#include <istream>

#include "io/image/still_writer.h"

namespace mandelreel {

std::string encode_png(const Picture& picture, bool grey = false);

/// Any PNG of up to 64 million pixels, at 8 or 16 bits as saved. Throws `ValueError`.
Picture decode_png(std::string_view bytes);

/// The text that says where a PNG's picture is: ours, or else its longest comment.
std::string png_view_text(std::istream& file);

}  // namespace mandelreel
