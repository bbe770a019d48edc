#pragma once

#include <istream>

#include "io/image/still_writer.h"

namespace mandelreel {

std::string encode_png(const Picture& picture, bool grey = false, bool alpha = false);

/// Decodes any PNG of up to 64 million pixels, to 16 bits per channel if it has 16, or else 8. Throws `ValueError`.
Picture decode_png(std::string_view bytes);

/// The text in a PNG that gives the fractal location shown: our own text chunk, or else the longest comment.
std::string png_view_text(std::istream& file);

}  // namespace mandelreel
