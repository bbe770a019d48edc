#include "director/revise/new_colours.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "director/compose/figure_palettes.h"
#include "director/compose/opening.h"
#include "scene/edit/edit.h"
#include "scene/format/palette_value.h"

namespace mandelreel {

std::string with_look(const SceneText& scene, const Look& look, const Notify& notify) {
  Edit edit(scene);
  std::vector<std::string_view> replaced;
  for (const Key& key : colouring_section().keys) {
    if (!is_part_of_look(key.name) && key.name != "look") continue;
    const std::size_t length = edit.yaml.text().size();
    for (std::size_t i = 0; i < edit.views.size(); ++i) edit.yaml.remove_from_keyframe(i, key.name);
    if (key.name != "look") edit.yaml.remove_from_section("colouring", key.name);
    if (edit.yaml.text().size() < length) replaced.push_back(key.name);
  }
  if (!replaced.empty()) notify(fmt::format("the look replaces the scene's own {}", fmt::join(replaced, ", ")));
  edit.yaml.set_in_section("colouring", "look", yaml_quoted(look.name));
  FigurePalettes palettes(1);
  for (std::size_t i = 1; i + 1 < edit.views.size() && look.name == "spotlight"; ++i) {
    if (edit.before.keyframes[i + 1].landmark != Landmark::none)
      edit.yaml.set_in_keyframe(i, "palette", palette_text(*palettes.next(FigurePalettes::Tone::light)));
  }
  return edit.checked();
}

std::string with_palettes(const SceneText& scene, std::uint64_t seed, const Palette* kept) {
  constexpr int tries_for_another = 8;
  Edit edit(scene);
  FigurePalettes figure_palettes(seed, kept);
  Chance chance(seed);
  const auto any_in_place_of = [&](const Colouring& old) {
    if (old.method == Method::figure) return *figure_palettes.next(FigurePalettes::tone_of(*old.colours));
    return kept != nullptr ? *kept : *repeating_palette(chance.below(1'000'000));
  };
  const std::vector<Keyframe>& keys = edit.before.keyframes;
  std::string text;
  for (std::size_t i = 0; i < keys.size(); ++i) {
    const Colouring& old = keys[i].colouring;
    const bool gives_own = edit.yaml.keyframe_gives(i, "palette") || edit.yaml.keyframe_gives(i, "look");
    if (i > 0 && !gives_own) continue;
    // A keyframe that only repeats the last palette keeps the colours steady.
    if (i == 0 || *old.colours != *keys[i - 1].colouring.colours) {
      Palette palette = any_in_place_of(old);
      for (int tries = 0; tries < tries_for_another && palette.stops == old.colours->stops; ++tries)
        palette = any_in_place_of(old);
      text = replace_all(palette_text(palette), "\n", " ");
    }
    gives_own ? edit.yaml.set_in_keyframe(i, "palette", text) : edit.yaml.set_in_section("colouring", "palette", text);
  }
  return edit.checked();
}

}  // namespace mandelreel
