#pragma once

#include <array>
#include <cstdint>

#include "base/lazy.h"
#include "colour/palette/palette.h"

namespace mandelreel {

/// A mixture of two palettes, at some share of a fade from the first to the second.
class PaletteFade {
 public:
  PaletteFade(Palette from, Palette to, double share);

  [[nodiscard]] Linear at(double position) const;
  [[nodiscard]] bool repeat() const { return (share_ < 0.5 ? from_ : to_).repeat; }

 private:
  Palette from_;
  Palette to_;
  double share_;
  double way_round_ = 1;  ///< The side of the grey axis on which opposite hues pass it.
};

/// A palette in linear light at every degree of blur, so that a sample can take the average of
/// the colours that it covers. Level k is blurred by a Gaussian of 2^(k/3) / `finest` turns.
struct PaletteTable {
  static constexpr int finest = 4096;
  static constexpr int levels_per_octave = 3;
  static constexpr int levels = 36;

  explicit PaletteTable(const PaletteFade& palette);

  /// A palette that does not repeat is stored there and back, as half a turn each way.
  bool mirrored;
  std::array<std::vector<float>, 3> channels;  ///< Each level ends with its first entry again.

  /// How many entries a level has.
  static constexpr int length(int level) { return finest >> (level / levels_per_octave); }

  /// Where a level starts: the sum of length + 1 over the levels before it.
  static constexpr int start(int level) {
    return 2 * levels_per_octave * (finest - length(level)) + level % levels_per_octave * length(level) + level;
  }
};

/// A palette in each form that colouring reads. A table is made when a tile first needs it.
struct PaletteTables {
  explicit PaletteTables(PaletteFade palette)
      : exact(std::move(palette)), blurred([this] { return PaletteTable(exact); }) {}

  PaletteFade exact;
  Lazy<PaletteTable> blurred;
};

}  // namespace mandelreel
