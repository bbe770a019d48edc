#pragma once

#include "base/files.h"
#include "colour/palette/palette.h"

namespace mandelreel {

/// What a palette parser needs besides the file's contents.
struct PaletteSource {
  std::string file;
  std::string name;  ///< Which gradient of several; empty for the first.
  std::vector<std::string>& warnings;
};

/// Throws `InputError`, or `ValueError` if the file cannot be opened or has no gradient `name`.
Palette read_palette(const Path& path, const std::string& name, std::vector<std::string>& warnings);

Palette parse_kfp(std::string_view text, const PaletteSource& source);
Palette parse_fractint_map(std::string_view text, const PaletteSource& source);
Palette parse_ultra_fractal(std::string_view text, const PaletteSource& source);
Palette parse_gimp_gradient(std::string_view text, const PaletteSource& source);
/// The middle line of a PNG, along its longer side.
Palette parse_png_strip(std::string_view bytes, const PaletteSource& source);

}  // namespace mandelreel
