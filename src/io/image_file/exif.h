#pragma once
// Exif data and TIFF files, which have the same structure.

#include <cstdint>
#include <optional>
#include <string_view>

namespace mandelreel {

/// What makes a stored picture upright: first its rows become columns, if it is `transposed`, and then it is mirrored.
struct Orientation {
  bool transposed = false;
  bool mirrored_across = false;  ///< Left and right change places.
  bool mirrored_down = false;    ///< Top and bottom change places.
};

/// `length` bytes as a number. Those beyond the end count as 0.
std::uint32_t number_at(std::string_view bytes, std::size_t at, std::size_t length, bool big_endian = true);

/// The first value of a field of 16-bit numbers in the first directory. Nothing if it is missing, or the data is not
/// Exif or TIFF.
std::optional<std::uint32_t> tiff_field(std::string_view bytes, std::uint32_t tag);

/// Upright if the data does not say.
Orientation exif_orientation(std::string_view bytes);

}  // namespace mandelreel
