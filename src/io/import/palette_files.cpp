#include "io/import/palette_files.h"

#include <algorithm>
#include <array>

#include "base/errors.h"
#include "base/text.h"
#include "base/text_encoding.h"
#include "io/image/png.h"

namespace mandelreel {
namespace {

struct Format {
  std::string_view extension;
  Palette (*parse)(std::string_view, const PaletteSource&);
};

constexpr std::array<Format, 6> palette_formats{{{".kfp", parse_kfp},
                                                 {".kfr", parse_kfp},
                                                 {".map", parse_fractint_map},
                                                 {".ugr", parse_ultra_fractal},
                                                 {".ggr", parse_gimp_gradient},
                                                 {".png", parse_png_strip}}};

const Format* format_of(const Path& path) {
  return std::ranges::find(palette_formats, extension_of(path), &Format::extension);
}

}  // namespace

Palette read_palette(const Path& path, const std::string& name, std::vector<std::string>& warnings) {
  const Format* format = format_of(path);
  if (format == palette_formats.end()) {
    throw ValueError(
        quoted_text(path.filename().string()) +
        " is not a kind of palette file that can be read; use a .kfp, .map, .ugr, .ggr or .png, or for a photo's "
        "main colours write {photo: FILE}");
  }
  if (!name.empty() && format->extension != ".ugr")
    throw ValueError("only a .ugr file holds several gradients; leave out 'name'");
  std::string contents = read_file(path);
  if (format->extension != ".png") contents = at_place({path.string()}, [&] { return decode_text(contents).text; });
  return format->parse(contents, {path.string(), name, warnings});
}

Palette parse_png_strip(std::string_view bytes, const PaletteSource& source) {
  const Picture picture = at_place({source.file}, [&] { return decode_png(bytes); });
  const auto [width, height] = picture.size;
  const int length = std::max(width, height);
  std::vector<Srgb> colours;
  for (int i = 0; i < length; i += 1 + length / static_cast<int>(Palette::max_stops)) {
    colours.push_back(width >= height ? picture.get(i, height / 2) : picture.get(width / 2, i));
  }
  return Palette::evenly(colours, Blend::rgb);
}

}  // namespace mandelreel
