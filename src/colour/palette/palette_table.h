#pragma once

#include <array>
#include <cstdint>
#include <memory>

#include "base/lazy.h"
#include "colour/palette/palette.h"

namespace mandelreel {

/// A cross-fade of two palettes. `share` runs from 0, for `from` alone, to 1, for `to` alone.
class PaletteFade {
 public:
  PaletteFade(Palette from, Palette to, double share);

  [[nodiscard]] Linear at(double position) const;
  [[nodiscard]] bool repeat() const { return (share_ < 0.5 ? from_ : to_).repeat; }
  [[nodiscard]] bool is_opaque() const { return opaque_; }
  /// The same fade as greys, whose linear light is the *clearness*: 1 minus the alpha.
  [[nodiscard]] PaletteFade clearness() const;

 private:
  Palette from_;
  Palette to_;
  double share_;
  bool opaque_;
  bool gives_clearness_ = false;
  double way_round_ = 1;  ///< 1 or −1: the side on which a fade between opposite hues passes Oklab's grey axis.
};

/// A palette in linear light, prefiltered like a mipmap, so that a sample can take the average of the colours that it
/// covers. Level k is blurred by a Gaussian of σ = 2^(k/3) / `finest` turns, where a turn is the whole table.
struct PaletteTable {
  static constexpr int finest = 4096;  ///< The number of entries in level 0.
  static constexpr int levels_per_octave = 3;
  static constexpr int levels = 36;

  explicit PaletteTable(const PaletteFade& palette);

  /// Whether the palette is stored forwards and then backwards, half a turn each way, because it does not repeat.
  bool mirrored;
  /// Red, green and blue, each with its levels end to end. A level ends with its first entry again.
  std::array<std::vector<float>, 3> channels;

  /// How many entries a level has.
  static constexpr int length(int level) { return finest >> (level / levels_per_octave); }

  /// Where a level starts: the sum of length + 1 over the levels before it.
  static constexpr int start(int level) {
    return 2 * levels_per_octave * (finest - length(level)) + level % levels_per_octave * length(level) + level;
  }
};

/// A palette in both forms that colouring reads: exact, and prefiltered. The prefiltered table is made when a tile
/// first needs it.
struct PaletteTables {
  // NOLINTNEXTLINE(misc-no-recursion): the palette of clearness is opaque.
  explicit PaletteTables(PaletteFade palette)
      : exact(std::move(palette)),
        blurred([this] { return PaletteTable(exact); }),
        clearness(exact.is_opaque() ? nullptr : std::make_shared<const PaletteTables>(exact.clearness())) {}

  PaletteFade exact;
  Lazy<PaletteTable> blurred;
  std::shared_ptr<const PaletteTables>
      clearness;  ///< The tables of `PaletteFade::clearness`. Null if the palette is opaque.
};

}  // namespace mandelreel
