#include "director/compose/opening.h"

#include <fmt/format.h>

#include "colour/palette/builtin_palettes.h"
#include "director/common/chance.h"
#include "director/common/rounding.h"
#include "fractal/formula/named_steps.h"
#include "scene/format/location_shot.h"
#include "scene/format/look_file.h"

namespace mandelreel {
namespace {

constexpr Size usual_size{1280, 720};
constexpr Terrain usual_terrain{.height = 1, .shadows = 0.7, .fog = 0.5, .profile = {0, 1, 0}};

void colour_opening(CommentedShot& opening, const Location& place, const DiveStyle& style) {
  Colouring& colouring = opening.shot.keyframes.front().colouring;
  opening.look = style.look;
  if (style.look != nullptr) {
    colouring = style.look->applied_to(colouring);
    opening.remarks["look"] =
        names_look_file(std::string(style.look->name))
            ? "any keys written here win"
            : fmt::format("'mandelreel looks {}' prints its keys, and any written here win", style.look->name);
  } else if (!place.colouring.empty()) {
    take_saved_colours(opening.shot, place);
  } else if (place.palette) {
    Location wide = place;
    if (style.palette || style.colour_seed || (wide.written_colours && wide.written_colours->only_suit_saved_view))
      wide.written_colours.reset();
    take_saved_colours(opening.shot, wide);
    colouring.cycle.length = to_digits(colouring.cycle.length, 10);
    colouring.offset = to_digits(colouring.offset, 10);
    opening.remarks["palette"] = "";
    if (place.cycle) opening.remarks["cycle"] = "as saved; auto suits every depth of the dive";
  } else {
    colouring.colours = palette_named("dusk");
    opening.remarks["palette"] = "'mandelreel palettes' lists the others; or [navy, white, \"#ff8000\"]";
  }
  // A look's file may have terrain of its own.
  if (!style.terrain || (style.look != nullptr && !colouring.terrain.is_none())) return;
  colouring.terrain = usual_terrain;
  opening.remarks["terrain"] = "or ridges, terraces";
}

}  // namespace

CommentedShot opening_shot(const Location& place, const DiveStyle& style) {
  const Formula& formula = place.formula;
  const auto* written = formula.as<Written>();
  CommentedShot opening{shot_of_location(place)};
  Shot& shot = opening.shot;
  Keyframe& key = shot.keyframes.front();
  key.exact_zoom = Decimal(FloatExp(written != nullptr ? written->formula->home_zoom : 1), 3);
  key.view = {formula.as<Power>() != nullptr && formula.power() != 2 ? Point{} : home_of(formula),
              key.exact_zoom.float_exp()};
  colour_opening(opening, place, style);
  if (style.colour_seed && style.look == nullptr) key.colouring.colours = repeating_palette(*style.colour_seed);
  if (style.palette) key.colouring.colours = style.palette;

  shot.video.size = style.size.value_or(usual_size);
  opening.remarks["size"] = "";
  if (written == nullptr) opening.remarks["iterations"] = "";
  if (formula.is_julia() && formula.name().empty()) opening.remarks["constant"] = "";
  if (place.flip) opening.remarks["flip"] = "the imaginary axis points down";
  if (style.music_fit != nullptr) {
    shot.music = style.music_fit->music;
    if (!cycles_with_offset(shot.keyframes.front().colouring))
      std::erase_if(shot.music.drives, [](const Drive& each) { return each.drive == DriveTarget::flow; });
    shot.video.audio = Soundtrack{style.music_fit->file, shot.music.start};
    opening.remarks["music"] = "follow loudness, bass, mid, treble, beat or bar";
  }
  return opening;
}

Keyframe& append_keyframe(Shot& shot, double time, const Decimal& zoom) {
  return shot.keyframes.emplace_back(shot.keyframes.back().followed_at(time, zoom));
}

std::shared_ptr<const Palette> repeating_palette(std::uint64_t seed) {
  const std::vector<std::string_view> names = words(repeating_palette_names);
  return palette_named(names[Chance(seed, UINT64_MAX - 3).below(names.size())]);
}

std::shared_ptr<const Palette> palette_named(std::string_view name) {
  return std::make_shared<const Palette>(find_builtin_palette(name)->palette());
}

}  // namespace mandelreel
