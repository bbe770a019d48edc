#pragma once

#include <istream>
#include <string>

namespace mandelreel {

/// The comments before a JPEG's pixels, joined, since a long text is stored as several. Of a damaged file, those
/// before the damage.
std::string jpeg_comments(std::istream& file);

}  // namespace mandelreel
