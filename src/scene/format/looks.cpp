#include "scene/format/looks.h"

#include <fmt/format.h>

#include <array>

#include "base/errors.h"
#include "base/text.h"
#include "scene/format/keys.h"

namespace mandelreel {
namespace {

// clang-format off
constexpr std::array all_looks{
    Look{"classic", "the default", "palette: dusk"},

    Look{"chrome", "polished metal", R"(
method: slope
palette: [{at: 0, colour: "#080c14"}, {at: 0.2, colour: "#4a6484"}, {at: 0.36, colour: "#e4f0fc"},
          {at: 0.47, colour: "#8aa8cc"},
          {at: 0.51, colour: "#0c0a08"}, {at: 0.68, colour: "#665848"}, {at: 0.82, colour: "#dcd0bc"},
          {at: 0.92, colour: "#302c2c"}]
layers:
  - {palette: ["#101c30", "#7890b0", white, "#484040", "#c0b098"], pace: 1.5, mode: overlay, opacity: 0.9}
interior: {method: distance, palette: ["#05070a", "#3a4658"], pace: 2}
outline: 0.45
relief: 0.4
gloss: 0.6
)"},

    Look{"ink", "pen and wash on paper", R"(
palette: ["#fbf5e6", "#fbf5e6", "#efe5cd", "#5a6888", "#e6dcc6"]
layers:
  - method: angle
    palette: [{at: 0, colour: white}, {at: 0.4, colour: white}, {at: 0.5, colour: "#27304a"},
              {at: 0.6, colour: white}]
    pace: 2
    mode: multiply
    opacity: 0.55
interior: "#141824"
outline: 0.9
relief: 0
brightness: 1.1
)"},

    Look{"neon", "glowing tubes in the dark", R"(
palette: [{width: 6, colour: black}, {width: 2, colour: black}, {width: 1, colour: "#8c8c8c"},
          {width: 1, colour: white},
          {width: 2, colour: "#8c8c8c"}, black]
pace: 5
layers:
  - {palette: ["#ff1493", "#8a2bff", "#00c8ff", "#00ff88", "#ffb000"], mode: multiply}
  - {palette: ["#000000", "#14003c", "#000000", "#001430"], mode: screen}
outline: 0.5
relief: 0
glow: 0.8
brightness: 2.2
)"},

    Look{"stained-glass", "panes of colour in lead", R"(
palette: ["#0b3fd0", "#d81430", "#ffc21a", "#0c9a55", "#5a1cb8", "#19b4e8", "#ff7412", "#e8f0d8"]
blend: step
layers:
  - {method: angle, palette: ["#404040", "#d0d0d0", "#707070", "#b0b0b0"], blend: step, mode: overlay, opacity: 0.7}
  - palette: [{at: 0, colour: "#08080a"}, {at: 0.025, colour: "#08080a"}, {at: 0.05, colour: "#b8b8b8"},
              {at: 0.5, colour: white}, {at: 0.95, colour: "#b8b8b8"}, {at: 0.975, colour: "#08080a"}]
    pace: 8
    mode: multiply
interior: {method: period, palette: ["#08154a", "#4a0818", "#083a26", "#30104f"], blend: step}
outline: 0.9
relief: 0.2
glow: 0.3
brightness: 1.3
)"},

    Look{"contour", "a map, with heights and their lines", R"(
palette: ["#2a6a9e", "#8cc4dc", "#e8e4b8", "#8fb86c", "#d8c078", "#a8744c", "#f8f6f0", "#a8d0e4"]
layers:
  - palette: [{at: 0, colour: "#6a4828"}, {at: 0.09, colour: white}, {at: 0.91, colour: white},
              {at: 1, colour: "#6a4828"}]
    pace: 30
    mode: multiply
    opacity: 0.75
  - palette: [{at: 0, colour: "#3c2410"}, {at: 0.035, colour: white}, {at: 0.965, colour: white},
              {at: 1, colour: "#3c2410"}]
    pace: 6
    mode: multiply
interior: {method: distance, palette: ["#12385c", "#1f5584"], blend: step, pace: 5}
outline: 0.15
relief: 0.35
)"},

    Look{"silk", "combed threads with a sheen", R"(
palette: ["#2a0630", "#8c1050", "#e84a6a", "#ffc9a8", "#c0407c", "#3a1470", "#0f6a86", "#123060"]
layers:
  - {method: stripes, palette: ["#181818", "#f4f4f4"], pace: 9, mode: overlay, opacity: 0.75}
  - {method: angle, palette: [black, white], pace: 8, mode: soft-light, opacity: 0.35}
interior: "#12030f"
outline: 0.2
relief: 0.4
gloss: 0.25
)"},

    Look{"embers", "sparks and veins of fire in charcoal", R"(
method: trap
palette: [{at: 0.2, colour: "#080404"}, {at: 0.5, colour: "#901404"}, {at: 0.72, colour: "#ff7a10"},
          {at: 0.95, colour: "#ffe890"}]
repeat: false
layers:
  - {palette: ["#1c1418", "#502820", white, white, "#803828"], mode: multiply}
  - {palette: [black, black, "#300400", "#ff9820", "#a01c00", "#180000"], mode: screen}
outline: 0.35
relief: 0.3
glow: 0.6
brightness: 1.2
)"},

    Look{"ice", "frost and cut crystal", R"(
palette: ["#04163a", "#0e58a8", "#6cd0f4", "#f4feff", "#9cc8f0", "#28489c"]
layers:
  - method: slope
    palette: ["#303030", "#e0e0e0", "#707070", "#c0c0c0", "#484848", "#989898"]
    blend: step
    pace: 2
    mode: overlay
    opacity: 0.6
  - {method: distance, palette: [black, "#b8e8ff", black], pace: 2, mode: screen, opacity: 0.3}
interior: {method: distance, palette: ["#020818", "#0c3470"], pace: 2}
outline: 0
relief: 0.5
gloss: 0.7
glow: 0.25
)"},

    Look{"woodcut", "bold cuts in black and red", R"(
palette: [{width: 5, colour: "#f0e0bc"}, {width: 2, colour: "#c8341c"}, {width: 3, colour: "#f0e0bc"},
          {width: 2, colour: "#28504c"}]
blend: step
layers:
  - method: distance
    palette: [{width: 5, colour: white}, {width: 2, colour: "#181210"}]
    blend: step
    pace: 14
    mode: multiply
interior: "#181210"
outline: 0.8
relief: 0
brightness: 1.1
)"},

    Look{"pastel", "soft chalk colours", R"(
palette: ["#7c6cc8", "#f49ac8", "#ffd0a8", "#fff8cc", "#a4ecd0", "#68b4f0"]
pace: 1.5
layers:
  - {method: trap, shape: point, palette: ["#707070", white], repeat: false, pace: 1.4, mode: soft-light}
interior: {method: period, palette: ["#5a4a9c", "#a05a98", "#4a78b0"]}
outline: 0.15
relief: 0.3
)"},

    Look{"filigree", "rings of gold and turquoise", R"(
method: trap
shape: ring
palette: [{at: 0.05, colour: "#01040a"}, {at: 0.3, colour: "#06222c"}, {at: 0.5, colour: "#a06a14"},
          {at: 0.7, colour: "#f8cc58"}, {at: 0.95, colour: "#fff8dc"}]
repeat: false
layers:
  - {palette: [black, "#004858", "#20b0a0", "#ffe090", "#a04008", "#280410"], mode: screen, opacity: 0.9}
  - {palette: ["#282828", "#a0a0a0", "#c0c0c0", "#585858"], mode: overlay, opacity: 0.7}
outline: 0.3
relief: 0.5
gloss: 0.5
)"},

    Look{"spotlight", "the figure in each view, lit against its ground", R"(
method: figure
palette: gold-on-navy
repeat: false
outline: 0.2
relief: 0.6
brightness: 1.2
)"},
};
// clang-format on

}  // namespace

Colouring Look::colouring() const {
  SceneBuilder builder;
  read_defaults(colouring_section(), builder);
  read_keys(parse_yaml(std::string(keys), std::string(name)), colouring_section(), builder);
  return builder.key.colouring;
}

Colouring Look::applied_to(const Colouring& before) const {
  SceneBuilder builder;
  builder.key.colouring = before.in_look(looks().front().colouring());
  read_keys(parse_yaml(std::string(keys), "--look"), colouring_section(), builder);
  return builder.key.colouring;
}

std::string Look::text() const {
  return fmt::format("# {}: {}\ncolouring:\n  {}\n", name, description,
                     replace_all(std::string(trim(keys)), "\n", "\n  "));
}

std::span<const Look> looks() { return all_looks; }

const Look& look_named(std::string_view name) {
  const std::string wanted = replace_all(replace_all(lower(trim(name)), " ", "-"), "_", "-");
  std::vector<std::string> names;
  for (const Look& look : all_looks) {
    if (look.name == wanted) return look;
    names.emplace_back(look.name);
  }
  throw ValueError(fmt::format("there is no look {}; {}", quoted_text(name), suggest(wanted, names)));
}

}  // namespace mandelreel
