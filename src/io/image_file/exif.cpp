#include "io/image_file/exif.h"

namespace mandelreel {

using namespace std::string_view_literals;

std::uint32_t number_at(std::string_view bytes, std::size_t at, std::size_t length, bool big_endian) {
  std::uint32_t value = 0;
  for (std::size_t i = 0; i < length; ++i) {
    const std::size_t place = at + (big_endian ? i : length - 1 - i);
    value = value << 8U | (place < bytes.size() ? static_cast<unsigned char>(bytes[place]) : 0U);
  }
  return value;
}

std::optional<std::uint32_t> tiff_field(std::string_view bytes, std::uint32_t tag) {
  constexpr std::size_t entry_bytes = 12;
  constexpr std::uint32_t type_of_32_bits = 4;
  if (bytes.starts_with("Exif\0\0"sv)) bytes.remove_prefix(6);
  if (!bytes.starts_with("MM\0*"sv) && !bytes.starts_with("II*\0"sv)) return std::nullopt;
  const auto number = [&](std::size_t at, std::size_t length) { return number_at(bytes, at, length, bytes[0] == 'M'); };
  const std::size_t directory = number(4, 4);
  for (std::size_t i = 0; i < number(directory, 2); ++i) {
    const std::size_t entry = directory + 2 + i * entry_bytes;
    // Some programs write these fields in 32 bits.
    if (number(entry, 2) == tag) return number(entry + 8, number(entry + 2, 2) == type_of_32_bits ? 4 : 2);
  }
  return std::nullopt;
}

Orientation exif_orientation(std::string_view bytes) {
  constexpr std::uint32_t orientation_tag = 0x112;
  const std::uint32_t value = tiff_field(bytes, orientation_tag).value_or(1);
  return {value >= 5 && value <= 8, value == 2 || value == 3 || value == 6 || value == 7,
          value == 3 || value == 4 || value == 7 || value == 8};
}

}  // namespace mandelreel
