#pragma once

#include <span>

#include "colour/palette/palette.h"

namespace mandelreel {

struct BuiltinPalette {
  std::string_view name;
  std::string_view description;
  std::string_view colours;  ///< Evenly spaced stops, as `#rrggbb` separated by spaces.

  [[nodiscard]] Palette palette() const;
};

std::span<const BuiltinPalette> builtin_palettes();

/// The palette with this name, in any letter case, or null if there is none.
const BuiltinPalette* find_builtin_palette(std::string_view name);

}  // namespace mandelreel
