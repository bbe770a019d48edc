#include "colour/palette/builtin_palettes.h"

#include <algorithm>
#include <array>

#include "base/text.h"

namespace mandelreel {
namespace {

// Each palette runs from near black to near white and back, because lightness is what shows structure. It changes
// between opposite hues only at those two ends, where the change does not make grey.
constexpr std::array<BuiltinPalette, 14> palettes{{
    {"dusk", "navy and sky blue to gold and plum",
     "#070b2e #0f2c80 #155cc4 #2397ea #86dbf7 #fffbe8 #ffc43d #e85a24 #8f1a5e #38126e"},
    {"ember", "coals, flame and white heat", "#0c0410 #4a0a1e #a81c18 #f2600f #ffb530 #fff6d2 #f7a24a #bf3d2b #561238"},
    {"ice", "deep water to frost", "#030a1f #0a2f66 #1273b8 #55c6e8 #f2fdff #a9c4f5 #5a6fd0 #232a78"},
    {"aurora", "night sky with green and violet light",
     "#040a1c #07404f #0c9478 #5fe89a #f0ffdc #9fd0f5 #8a6ae6 #4a1d8c"},
    {"ocean", "sea green, surf and sand", "#02121f #044a63 #0a9aa3 #7fe3d0 #fff8e0 #f0c27a #b56a45 #3d2638"},
    {"forest", "moss, leaf and bark", "#06130d #14472b #3d8f35 #b5d24a #fbf7cf #e0a94e #91521f #3a2014"},
    {"orchid", "violet, pink and a turquoise shade", "#12052b #4d1287 #b52bb0 #ff82b8 #fff0ea #8fe3e8 #2a8fc2 #16327a"},
    {"gold", "polished metal", "#0d0803 #4d2c08 #a86e14 #f0bf4a #fffbe0 #d9a441 #7a4812 #2b1608"},
    {"copper", "copper and verdigris", "#0e0a0c #54200f #b5552a #f2a672 #fff1dc #8fdcc4 #269187 #0c3d47"},
    {"candy", "bright pastels", "#2b1657 #8a3fc9 #ff6fb0 #ffc28a #fffbd6 #9cf2cf #45b8f0 #3a52c4"},
    {"neon", "electric colours on black",
     "#03020d #3a0ca8 #f21f9c #ffd9f2 #a11cf0 #06041f #0554d9 #14f0e6 #e6ffe0 #0a9ec2"},
    {"spectrum", "every hue in turn", "#1c0a45 #2440c9 #14a8e0 #45db8f #f7f56e #ff9f24 #e8323c #8f1275"},
    {"grey", "greyscale", "#080808 #777777 #fafafa #777777"},
    {"harbour", "blue and orange, safe with colour blindness",
     "#04122b #0b4c94 #4a9fe0 #c4e2f7 #fffaf0 #fcd077 #db8514 #613306"},
}};

}  // namespace

Palette BuiltinPalette::palette() const {
  std::vector<Srgb> parsed;
  for (const std::string_view colour : words(colours)) parsed.push_back(parse_colour(colour).value());
  return Palette::evenly(parsed);
}

std::span<const BuiltinPalette> builtin_palettes() { return palettes; }

const BuiltinPalette* find_builtin_palette(std::string_view name) {
  std::string wanted = lower(name);
  if (wanted == "gray" || wanted == "greyscale" || wanted == "grayscale") wanted = "grey";
  if (wanted == "harbor") wanted = "harbour";
  const auto* found = std::ranges::find(palettes, wanted, &BuiltinPalette::name);
  return found == palettes.end() ? nullptr : found;
}

}  // namespace mandelreel
