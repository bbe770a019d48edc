#pragma once

#include <deque>

#include "colour/palette/builtin_palettes.h"
#include "director/common/chance.h"
#include "director/compose/dive.h"

namespace mandelreel {

/// Chooses the palettes of a generated shot in the look `spotlight`, which colours each view's *figure*, the shape that
/// its highest counts make, apart from its ground. Each palette's figure differs in hue from the last, and none comes
/// back soon.
class FigurePalettes {
 public:
  explicit FigurePalettes(std::uint64_t seed) : chance_(seed, UINT64_MAX - 1) {}

  /// Whether the next palette's figure is light or dark. A fade between the two kinds passes through a picture of
  /// little contrast, so a long fade keeps the `same`. Fine dark detail on a light ground looks pale, so a long way is
  /// `light`.
  enum class Tone { same, light, either };
  std::shared_ptr<const Palette> next(Tone tone);

 private:
  Chance chance_;
  std::deque<const BuiltinPalette*> recent_;  ///< The latest comes first.
};

/// Whether the director chooses a dive's colours, and chooses `spotlight`. It does not if the style names a look or has
/// terrain, if the dive's place has saved colours, or if its formula is typed as an expression.
bool takes_spotlight(const Dive& dive, const DiveStyle& style);

}  // namespace mandelreel
