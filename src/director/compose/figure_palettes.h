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
  /// If `kept` is not null, the palettes are made of its colours. Otherwise they are the built-in ones.
  explicit FigurePalettes(std::uint64_t seed, const Palette* kept = nullptr);

  /// Whether the next palette's figure is light or dark. A fade between the two kinds passes through a picture of
  /// little contrast, so a long fade keeps the `same`. Fine dark detail on a light ground looks pale, so a long way is
  /// `light`.
  enum class Tone { same, light, dark, either };
  std::shared_ptr<const Palette> next(Tone tone);

  /// Decides by chance whether a light figure is to become a dark one as the camera reaches it.
  bool turns_dark() { return tone_of(*recent_.front()) == Tone::light && chance_.happens(0.35); }

  /// `light` or `dark`, for a palette that runs from the ground to the figure.
  static Tone tone_of(const Palette& palette);

 private:
  Chance chance_;
  std::vector<std::shared_ptr<const Palette>> choices_;
  std::deque<std::shared_ptr<const Palette>> recent_;  ///< The latest comes first.
};

/// Whether the director chooses a dive's colours, and chooses `spotlight`. It does not if the style names a look, if
/// the dive's formula is typed as an expression, or if its place has saved colours and the style asks for no others.
bool takes_spotlight(const Dive& dive, const DiveStyle& style);

}  // namespace mandelreel
