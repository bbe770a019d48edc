#include "director/revise/revision.h"

#include <fmt/format.h>

#include "director/common/rounding.h"
#include "director/revise/new_colours.h"
#include "director/revise/new_course.h"
#include "scene/edit/edit.h"
#include "scene/format/reader.h"

namespace mandelreel {
namespace {

double elongation(Size size) { return static_cast<double>(std::max(size.width, size.height)) / size.short_side(); }

/// Keeps whole the figures of a shot that were framed along a picture of another shape. It turns the keyframes if the
/// long side is now the other one, and widens them if that side is shorter. The opening view stays.
std::string reframed(const SceneText& scene, Size size) {
  Edit edit(scene);
  const std::vector<Keyframe>& keys = edit.before.keyframes;
  if (std::ranges::count(keys, Landmark::none, &Keyframe::landmark) == std::ssize(keys)) return scene.text;
  const Size old = edit.before.video.size;
  const bool turns = (old.height > old.width) != (size.height > size.width);
  const double widening = elongation(old) / elongation(size);
  bool has_turned = false;
  for (std::size_t i = 1; i < keys.size(); ++i) {
    TypedView& view = edit.views[i];
    has_turned |= view.rotation != keys.front().view.rotation || keys[i].landmark != Landmark::none;
    if (turns && has_turned) view.rotation = to_digits(view.rotation + (size.height > size.width ? 90 : -90), 10);
    if (widening > 1.05) view.zoom = Decimal(view.zoom.float_exp() * (1 / widening), 3);
  }
  return edit.finish();
}

}  // namespace

std::string revised(const SceneText& scene, const Revision& revision, const Control& control) {
  const DiveStyle& style = revision.style;
  const Film film = parse_scene(scene.text, scene.path);
  const bool retimes = style.speed || style.duration || style.music_fit != nullptr || revision.mood || revision.reroll;
  if (retimes && film.lists_shots)
    throw InputError({scene.path.string()},
                     "a film of shots can be given other colours or another size; for other times or landmarks, "
                     "compose it again or revise one shot's scene");
  SceneText edited = scene;
  const std::size_t shots = film.lists_shots ? film.document->find("shots")->items.size() : 1;
  for (std::size_t i = 0; i < shots; ++i) {
    if (film.lists_shots) edited.shot = i;
    const Node& entry = film.lists_shots ? *film.document->find("shots")->items[i] : *film.document;
    if (style.size && (entry.find("keyframes") == nullptr || entry.find("start") != nullptr)) {
      control.notify(
          fmt::format("shot {} is not framed again for this size, since it has a 'scene' or a 'start'; revise its own "
                      "scene for that",
                      i + 1));
    } else if (style.size) {
      edited.text = reframed(edited, *style.size);
    }
    if (style.look != nullptr) edited.text = with_look(edited, *style.look, control.notify);
    if (style.palette || style.colour_seed)
      edited.text = with_palettes(edited, style.colour_seed.value_or(1) + i, style.palette.get());
  }
  edited.shot.reset();
  if (style.size) {
    YamlText yaml(edited.text, scene.path.string());
    yaml.set_in_section("video", "size", fmt::format("{}x{}", style.size->width, style.size->height));
    edited.text = yaml.text();
  }
  return retimes ? with_new_course(edited, revision, control) : edited.text;
}

}  // namespace mandelreel
