#pragma once

#include "colour/material/material.h"

namespace mandelreel {

/// The form in which a tile stores its colours from frame to frame.
enum class TileFormat {
  compact,  ///< Within a level of a 16-bit picture.
  exact,
  /// As positions in the palette, which stay valid while the palette cycles or fades. For a palette that repeats, band
  /// limited, by one method.
  indexed,
};

/// Rows of red, green and blue in turn, so that a part of a tile lies together in memory.
constexpr std::size_t colour_row(int y, int channel) { return tile_index(0, 3 * y + channel); }

/// `TileFormat::exact` has floats in such rows. `TileFormat::compact` has 16-bit square roots, which spend
/// their bits as evenly as sRGB does, in this unit.
constexpr float compact_unit = 1.0F / 61440;

/// `TileFormat::indexed` has a word a sample. From its top: the position in 16 bits, the table's level in
/// 6, and the light in 10.
struct IndexedSample {
  static constexpr int level_shift = 10;
  static constexpr float light_unit = 1.0F / 896;
};

constexpr std::size_t albedo_bytes(TileFormat tile_format) {
  return tile_area * (tile_format == TileFormat::compact ? 3 * sizeof(std::uint16_t)
                      : tile_format == TileFormat::exact ? 3 * sizeof(float)
                                                         : sizeof(std::uint32_t));
}

/// A tile's colours before shading.
struct AlbedoTile {
  Buffer<std::byte> bytes;

  /// For `TileFormat::indexed`, only `material.without_palette()` counts.
  AlbedoTile(const Material& material, TileFormat tile_format, const Samples& samples, Spacing spacing,
             std::pmr::memory_resource* memory);
};

/// Turns `IndexedSample` into colours with one read each. It has every level of a `PaletteTable` at full
/// length, so that no reading needs interpolating, and then a level of the interior's colour.
struct IndexedPalette {
  static constexpr int position_bits = 12;
  /// From the top of each entry: the square roots of red and green in 11 bits, and of blue in 10.
  static constexpr std::array<int, 3> bits{11, 11, 10};

  Buffer<std::uint32_t> entries;

  IndexedPalette(const PaletteTable& table, const Linear& interior);
};

}  // namespace mandelreel
