#pragma once

#include "colour/material/material.h"

namespace mandelreel {

/// The form in which a *tile*, a square of samples, stores its colours from frame to frame.
enum class TileFormat {
  compact,  ///< 16 bits a channel, accurate to within one level of a 16-bit picture.
  exact,    ///< A float for each channel.
  /// Positions in the palette, which stay valid while the palette cycles or fades. Only for a colouring that averages
  /// the palette over each sample's width (band limiting). It has one method and a palette that repeats, or else it
  /// depends on the count alone, and the positions are in a table of counts.
  indexed,
};

/// The index at which row `y` of a channel starts. Rows of red, green and blue alternate, so that a part of a tile lies
/// together in memory.
constexpr std::size_t colour_row(int y, int channel) { return tile_index(0, 3 * y + channel); }

/// `TileFormat::compact` stores the square root of each linear value, as a 16-bit multiple of this unit. Square roots
/// spend their bits as evenly as sRGB does. `compact` and `exact` are both laid out by `colour_row`.
constexpr float compact_unit = 1.0F / 61440;

/// The layout of a `TileFormat::indexed` sample, which is a 32-bit word. From the top: the palette position in 16 bits,
/// the `PaletteTable`'s blur level in 6, and a brightness factor in 10, as a multiple of `light_unit`.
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

  /// For `TileFormat::indexed`, the result depends only on `material.without_palette()`.
  AlbedoTile(const Material& material, TileFormat tile_format, const Samples& samples, Spacing spacing,
             std::pmr::memory_resource* memory);
};

/// A look-up table that turns an `IndexedSample` into a colour with one read. The table has every blur level of a
/// `PaletteTable` at full length, so that no read needs interpolating, and then a level of the interior's colour.
struct IndexedPalette {
  static constexpr int position_bits = 12;  ///< Each level has 2^position_bits entries.
  /// The widths of an entry's fields, from the top: the square roots of linear red, green and blue.
  static constexpr std::array<int, 3> bits{11, 11, 10};

  Buffer<std::uint32_t> entries;

  IndexedPalette(const PaletteTable& table, const Linear& interior);
  /// The table of a material whose colours depend on the smooth count alone, for tiles that store the positions of
  /// `index`. `index` has `Method::rank`, with a function that stays below 1. Such tiles use only some of the blur
  /// levels, and the others are left uninitialised.
  IndexedPalette(const Material& material, const ColourMap& index);
};

}  // namespace mandelreel
