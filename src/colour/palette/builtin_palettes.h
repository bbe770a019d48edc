#pragma once

#include <span>

#include "colour/palette/palette.h"

namespace mandelreel {

/// What a palette is made for: to repeat as the count rises, or to run once from a view's ground to its *figure*, the
/// shape that its highest counts make.
enum class PaletteUse { cycle, light_figure, dark_figure };

struct BuiltinPalette {
  std::string_view name;
  std::string_view description;
  std::string_view colours;  ///< Evenly spaced stops, as `#rrggbb` separated by spaces.
  PaletteUse use = PaletteUse::cycle;

  [[nodiscard]] Palette palette() const;
};

std::span<const BuiltinPalette> builtin_palettes();

/// The palette with this name, in any letter case, or null if there is none.
const BuiltinPalette* find_builtin_palette(std::string_view name);

}  // namespace mandelreel
