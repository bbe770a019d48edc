#include "colour/palette/builtin_palettes.h"

#include <algorithm>
#include <array>

#include "base/text.h"

namespace mandelreel {
namespace {

// A palette for cycling runs from near black to near white and back, because lightness is what shows structure. It
// changes between opposite hues only at those two ends, where the change does not make grey.
constexpr std::array<BuiltinPalette, 28> palettes{{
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
    // These run once: ten colours for the ground, from the outskirts inwards, and eleven for the figure.
    {"gold-on-navy", "for spotlight: a light figure on a dark ground",
     "#2bb3b9 #0397a8 #007b98 #00638a #004b7e #033379 #162166 #17144d #120a35 #0a0523 "
     "#49000a #c2181f #fe8614 #ffe470 #ff9d1e #c60027 #ff9129 #ffed82 #f45600 #ffcc66 #fffdea",
     PaletteUse::light_figure},
    {"mint-on-plum", "for spotlight: a light figure on a dark ground",
     "#d9818f #c06580 #a54a78 #8b3473 #6e236c #521963 #3c1157 #280d46 #180733 #0e0421 "
     "#002635 #00758e #08c4bb #a3ffa1 #0bd5b6 #027491 #0cccbc #c1ffb4 #00a6b2 #34f9a5 #f5fff3",
     PaletteUse::light_figure},
    {"rose-on-teal", "for spotlight: a light figure on a dark ground",
     "#42b59a #009b8c #017f7e #006770 #005161 #003e54 #002f48 #00213d #001333 #000b23 "
     "#310948 #9435b4 #ff6ec4 #ffdbd4 #ff8eb8 #932dc1 #fe7fc0 #ffe4dd #d951ce #ffc2c4 #fffaf9",
     PaletteUse::light_figure},
    {"ice-on-wine", "for spotlight: a light figure on a dark ground",
     "#d88669 #c36956 #ad4b4b #992f45 #7f1842 #650b40 #4f033b #390331 #260224 #180217 "
     "#270f50 #624cd5 #5bb1ff #67fffe #53c4ff #6c42dc #5fb9ff #a1fff9 #5f8aff #73e7ff #f1fffe",
     PaletteUse::light_figure},
    {"lime-on-violet", "for spotlight: a light figure on a dark ground",
     "#cf82ae #b4689f #965095 #793c8e #5b2c81 #402272 #2b1a62 #1a144c #0c0c36 #060724 "
     "#002a1f #007c5d #1ecd47 #e6f059 #6dd53b #017b60 #43d242 #f1f474 #0aae6a #bbe844 #fdffda",
     PaletteUse::light_figure},
    {"flame-on-slate", "for spotlight: a light figure on a dark ground",
     "#35b4a7 #009a97 #007e87 #006678 #005068 #003d5b #002d51 #001d49 #001037 #000924 "
     "#460021 #be1357 #fe8260 #ffe0aa #ff9a64 #c0005e #fe8e66 #ffe9bb #fc4353 #ffc892 #fffbf3",
     PaletteUse::light_figure},
    {"lilac-on-ink", "for spotlight: a light figure on a dark ground",
     "#3bb5a1 #009b93 #007e85 #006677 #005069 #003c5d #002c55 #001b4d #030f37 #020824 "
     "#1d1353 #684ad3 #cc87ff #ffd7ef #e491fe #6346df #d58dff #ffe2f1 #a56dfd #ffbaf5 #fffafd",
     PaletteUse::light_figure},
    {"cyan-on-indigo", "for spotlight: a light figure on a dark ground",
     "#c984ba #ad6aaa #8e539e #724095 #542f87 #3a2575 #251c64 #15154d #070e37 #040724 "
     "#00204d #006cb6 #0dbde8 #7affec #0fcdea #006abe #11c4eb #a7ffed #009edc #17f1f4 #f2fffc",
     PaletteUse::light_figure},
    {"indigo-on-amber", "for spotlight: a dark figure on a light ground",
     "#a13958 #bf4a5c #d86358 #ea7a50 #f9944a #fcae52 #ffc667 #fdda86 #f8e8ab #f9efc9 "
     "#53a3f2 #24319b #17033c #24137a #006ad8 #281b81 #120232 #282499 #0381e6 #24126a #7cbdff",
     PaletteUse::dark_figure},
    {"wine-on-mint", "for spotlight: a dark figure on a light ground",
     "#0465af #0380ba #079bbf #00b3c3 #0dcbc3 #3fdeb8 #7debb3 #aaf3b6 #ccf6c3 #ddf7d8 "
     "#e97871 #7e003b #2d0021 #590033 #ce023b #620038 #25001b #74003d #e23340 #500032 #ff958d",
     PaletteUse::dark_figure},
    {"teal-on-peach", "for spotlight: a dark figure on a light ground",
     "#8e4088 #af4e93 #d06091 #eb7289 #fe8b83 #ffa889 #ffc29e #ffd5b2 #ffe3c3 #ffebd4 "
     "#00b7a8 #004b59 #00152f #003346 #007f7e #00394d #001029 #004556 #05948c #002d43 #0ed3c3",
     PaletteUse::dark_figure},
    {"violet-on-lime", "for spotlight: a dark figure on a light ground",
     "#01736e #018b7b #05a47e #37b976 #73c970 #a2d36f #c5de79 #e0e68f #efecad #f3f1cb "
     "#d37bc1 #5e1683 #13043d #3d006f #ac27ae #420a76 #0f0334 #540886 #c441b5 #310a64 #f58de0",
     PaletteUse::dark_figure},
    {"crimson-on-sky", "for spotlight: a dark figure on a light ground",
     "#5d53ae #626bce #5c88e7 #4ea2f8 #4bbcfe #53d1ff #6de4ff #88f1ff #a6f9fd #c8f9fc "
     "#e67d58 #810021 #300016 #5c0021 #c82900 #650025 #290011 #770026 #dc4400 #540022 #ff9874",
     PaletteUse::dark_figure},
    {"pine-on-sand", "for spotlight: a dark figure on a light ground",
     "#a33949 #c04c4b #d76647 #e77e40 #f4993d #f6b24c #f8ca65 #f7dd87 #f4eaac #f6f0ca "
     "#61b565 #004f42 #00191e #003634 #008549 #003c3a #00141a #004841 #049a3e #003032 #6ed274",
     PaletteUse::dark_figure},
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
