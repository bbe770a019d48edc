#pragma once

#include "base/files.h"
#include "colour/palette/palette.h"

namespace mandelreel {

/// What a palette parser needs besides the file's contents.
struct PaletteSource {
  std::string file;
  std::string name;  ///< The gradient to take from a file that has several, or empty for the first.
  std::vector<std::string>& warnings;
};

/// Reads a palette file in the format that its extension names. Throws `InputError`, or `ValueError` if the file cannot
/// be opened or has no gradient `name`.
Palette read_palette(const Path& path, const std::string& name, std::vector<std::string>& warnings);

/// Parses the palette of a Kalles Fraktaler .kfp or .kfr.
Palette parse_kfp(std::string_view text, const PaletteSource& source);
Palette parse_fractint_map(std::string_view text, const PaletteSource& source);
Palette parse_ultra_fractal(std::string_view text, const PaletteSource& source);
Palette parse_gimp_gradient(std::string_view text, const PaletteSource& source);
/// Takes a palette from the middle row or column of a PNG, whichever is longer.
Palette parse_png_strip(std::string_view bytes, const PaletteSource& source);

}  // namespace mandelreel
