#pragma once

#include <istream>
#include <string>

namespace mandelreel {

/// The comment markers before a JPEG's pixels, concatenated, since a long text is stored as several. For a damaged
/// file, returns the comments before the damage.
std::string jpeg_comments(std::istream& file);

}  // namespace mandelreel
