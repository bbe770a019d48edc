#include "scene/edit/shot_edits.h"

#include <fmt/format.h>

#include "scene/edit/edit.h"
#include "scene/format/formula_value.h"
#include "scene/format/reader.h"
#include "scene/model/timeline.h"

namespace mandelreel {
namespace {

constexpr double new_shot_seconds = 5;

/// Turns a scene of keyframes into a film of one shot. The formula and the colouring stay at the top, as every shot's
/// defaults.
std::string as_film(const SceneText& scene) {
  Edit edit(scene);
  const Node document = edit.yaml.document();
  const Node* annotations = document.find("annotations");
  const bool is_still = edit.before.duration() <= 0;
  edit.yaml.remove_from_section("video", "duration");
  edit.yaml.remove_from_section("", "annotations");
  edit.yaml.wrap_keyframes_in_shot();
  YamlText shot(edit.yaml.text(), scene.path.string(), 0);
  if (edit.before.video.duration || is_still)
    shot.set_at_top("duration", time_text(is_still ? new_shot_seconds : edit.before.duration()));
  if (annotations != nullptr) shot.set_at_top("annotations", flow_text(*annotations));
  return shot.text();
}

YamlText film_with_shot(const SceneText& scene, std::size_t index) {
  YamlText yaml(scene.text, scene.path.string());
  const Node* shots = yaml.document().find("shots");
  if (shots == nullptr || index >= shots->items.size())
    throw InputError("that shot is no longer there; choose another");
  return yaml;
}

std::string with_dissolve(const SceneText& scene, std::size_t index, double seconds) {
  YamlText shot(scene.text, scene.path.string(), index);
  seconds > 0 ? shot.set_at_top("dissolve", time_text(seconds)) : shot.remove_from_section("", "dissolve");
  return shot.text();
}

std::string checked(const SceneText& scene, std::string text) {
  static_cast<void>(parse_scene(text, scene.path));
  return text;
}

}  // namespace

std::string add_shot(const SceneText& scene, const TypedView& view, double time) {
  const std::size_t index = scene.shot.value_or(0);
  const std::string film = scene.shot ? scene.text : as_film(scene);
  const Shot present = parse_scene(film, scene.path).shot(index);
  Entries entries{{"duration", time_text(new_shot_seconds)}};
  const YamlText own(film, scene.path.string(), index);
  for (const char* key : {"flip", "fractal", "colouring"}) {
    if (const Node* value = own.top().find(key)) entries.emplace_back(key, flow_text(*value));
  }
  const Formula formula = Timeline(present).at(time).formula;
  Entries keyframe{{"centre", point_text(view.centre)}, {"zoom", zoom_text(view.zoom)}};
  if (view.rotation != 0) keyframe.emplace_back("rotation", fmt::format("{}", view.rotation));
  if (!view.stretch.is_none()) keyframe.emplace_back("stretch", stretch_text(view.stretch));
  if (formula.is_julia()) keyframe.emplace_back("constant", point_text(formula.constant));
  entries.emplace_back("keyframes", '[' + in_braces(keyframe) + ']');
  YamlText yaml(film, scene.path.string());
  yaml.insert_item("shots", index + 1, entries);
  return checked(scene, yaml.text());
}

std::string raise_shot(const SceneText& scene, std::size_t index) {
  YamlText yaml = film_with_shot(scene, index);
  if (index == 0) return scene.text;
  yaml.reorder_item("shots", index, index - 1);
  if (index > 1) return checked(scene, yaml.text());
  // The first shot has none to dissolve from, so the dissolve stays between the two.
  const double seconds = parse_scene(scene.text, scene.path).shots[1].dissolve;
  return checked(scene, with_dissolve(scene.with(with_dissolve(scene.with(yaml.text()), 0, 0)), 1, seconds));
}

std::string remove_shot(const SceneText& scene, std::size_t index) {
  YamlText yaml = film_with_shot(scene, index);
  if (yaml.document().find("shots")->items.size() == 1)
    throw InputError("a film needs a shot; add another before removing this one");
  yaml.remove_item("shots", index);
  return checked(scene, with_dissolve(scene.with(yaml.text()), 0, 0));
}

std::string set_dissolve(const SceneText& scene, std::size_t index, double seconds) {
  static_cast<void>(film_with_shot(scene, index));
  return checked(scene, with_dissolve(scene, index, seconds));
}

}  // namespace mandelreel
