#pragma once
// Reads fields of Exif data and of TIFF files, which have the same structure.

#include <cstdint>
#include <optional>
#include <string_view>

namespace mandelreel {

/// The transform that makes a stored picture upright: first the transposition, if any, and then the mirroring.
struct Orientation {
  bool transposed = false;
  bool mirrored_across = false;  ///< Left and right change places.
  bool mirrored_down = false;    ///< Top and bottom change places.
};

/// The unsigned integer in the `length` bytes at offset `at`. Bytes beyond the end count as 0.
std::uint32_t number_at(std::string_view bytes, std::size_t at, std::size_t length, bool big_endian = true);

/// The first value of a field of 16-bit numbers in the first directory. Nothing if the field is missing, or the data is
/// not Exif or TIFF.
std::optional<std::uint32_t> tiff_field(std::string_view bytes, std::uint32_t tag);

/// The orientation that Exif or TIFF data gives, or no transform if the data gives none.
Orientation exif_orientation(std::string_view bytes);

}  // namespace mandelreel
