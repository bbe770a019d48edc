#include "scene/edit/edit.h"

#include <fmt/format.h>

#include "scene/format/formula_value.h"
#include "scene/format/reader.h"
#include "scene/format/writer.h"
#include "scene/format/written_value.h"

namespace mandelreel {

std::string time_text(double time) { return fmt::format("{:.10g}", std::round(time * 1000) / 1000); }

Edit::Edit(const SceneText& scene)
    : yaml(scene.text, scene.path.string(), scene.shot),
      before(parse_scene(scene.text, scene.path).shot(scene.shot.value_or(0))),
      path_(scene.path),
      own_duration_(scene.own_duration),
      shot_(scene.shot) {
  if (yaml.top().find("keyframes") == nullptr)
    throw InputError(fmt::format("this shot comes from {}; open that file to change it", before.file));
  if (before.skipped > 0)
    throw InputError("this shot has a 'start', so its keyframes' times are not its own; change them in your editor");
  for (const Keyframe& key : before.keyframes) views.push_back(TypedView::of(key));
}

Shot Edit::read() const { return parse_scene(yaml.text(), path_).shot(shot_.value_or(0)); }

void Edit::check_index(std::size_t index) const {
  if (index >= views.size()) throw InputError("that keyframe is no longer there; choose another");
}

void Edit::pin_time(std::size_t index) {
  if (index < views.size() && yaml.keyframe_gives(index, "speed"))
    yaml.set_in_keyframe(index, "time", time_text(before.keyframes[index].time), "speed");
}

void Edit::hand_down(std::size_t index) {
  if (index + 1 >= views.size()) return;
  // A look replaces what it would have inherited.
  const bool next_has_look = yaml.keyframe_gives(index + 1, "look");
  std::vector<std::string> names{"constant", "stretch", "tilt", "bank", "shift"};
  for (const Key& key : colouring_section().keys) {
    if (!next_has_look || !is_part_of_look(key.name)) names.emplace_back(key.name);
  }
  for (const std::string& name : names) {
    if (yaml.keyframe_gives(index, name) && !yaml.keyframe_gives(index + 1, name))
      yaml.set_in_keyframe(index + 1, name, yaml.keyframe_value(index, name));
  }
}

void Edit::keep_colours(std::size_t index, const Keyframe& was) {
  if (index >= views.size()) return;
  const Shot now = read();
  for (const auto& [key, value] : colouring_changes(was.colouring, now.keyframes.at(index).colouring))
    yaml.set_in_keyframe(index, std::string(key), value);
  if (was.constant != now.keyframes[index].constant) yaml.set_in_keyframe(index, "constant", point_text(was.constant));
}

void Edit::write_formula(const Formula& formula) {
  SceneBuilder values;
  values.shot.fractal.set_rule(formula.rule);
  values.shot.fractal.family = formula.family;
  for (const Key& key : fractal_section().keys) {
    if (!is_formula_key(key.name)) continue;
    const std::string text =
        key.name == "power" && formula.as<Written>() != nullptr ? "" : key.codec.write(values, key);
    text.empty() ? yaml.remove_from_section("fractal", key.name)
                 : yaml.set_in_section("fractal", std::string(key.name), text);
  }
}

void Edit::pin_location(std::size_t index) {
  if (!yaml.keyframe_gives(index, "location")) return;
  const Fractal& fractal = before.fractal;
  yaml.set_in_section("video", "flip", before.video.flip ? "true" : "false");
  if (!fractal.capabilities().escape_times) return;
  if (fractal.formula() != Formula{}) write_formula(fractal.formula());
  for (const auto& [key, value] : keyframe_entries(before, index)) {
    if (key == "parameters") yaml.set_in_keyframe(index, "parameters", value);
  }
  if (fractal.least_iterations > 0)
    yaml.set_in_section("fractal", "least_iterations", std::to_string(fractal.least_iterations));
  if (fractal.family == Family::julia)
    yaml.set_in_keyframe(index, "constant", point_text(before.keyframes[index].constant));
}

// `video.duration` grows to take in the last keyframe. When that keyframe moves back, the duration follows it, but not
// below its value before it grew.
void Edit::follow_end(const Shot& now) {
  if (!now.video.duration) return;
  const double duration = *now.video.duration;
  const double was = before.keyframes.back().time;
  const double end = now.keyframes.back().time;
  const double shortened = std::max(end, own_duration_);
  if (end > std::max(duration, was)) {
    yaml.set_in_section("video", "duration", time_text(end));
  } else if (std::abs(duration - was) < same_time && shortened < duration - same_time && shortened > 0) {
    yaml.set_in_section("video", "duration", time_text(shortened));
  }
}

std::string Edit::finish() {
  Shot now = read();
  if (now.keyframes.size() != views.size())
    throw InputError({path_.string()}, "this scene's layout is too unusual to edit here; change it in your editor");
  for (std::size_t i = 0; i < views.size(); ++i) {
    const Keyframe& key = now.keyframes[i];
    const bool right =
        key.view.centre == views[i].centre && key.exact_zoom == views[i].zoom && key.view.rotation == views[i].rotation;
    if (key.view.centre != views[i].centre) yaml.set_in_keyframe(i, "centre", point_text(views[i].centre));
    if (key.exact_zoom != views[i].zoom) yaml.set_in_keyframe(i, "zoom", zoom_text(views[i].zoom));
    if (key.view.rotation != views[i].rotation)
      yaml.set_in_keyframe(i, "rotation", fmt::format("{}", views[i].rotation));
    const bool restretched = !key.auto_stretch && mismatch(key.view.stretch, views[i].stretch) > 1e-4;
    if (restretched) yaml.set_in_keyframe(i, "stretch", stretch_text(views[i].stretch));
    if (!right || restretched) now = read();
  }
  follow_end(now);
  return yaml.text();
}

std::string Edit::checked() const {
  static_cast<void>(read());
  return yaml.text();
}

}  // namespace mandelreel
