#include "studio/scene_edits.h"

#include <fmt/core.h>

#include "colour/builtin_palettes.h"
#include "scene/formula_value.h"
#include "scene/keys.h"
#include "scene/reader.h"
#include "scene/timeline.h"
#include "studio/yaml_text.h"

namespace mandelreel {
namespace {

/// Times closer than this are the same keyframe's.
constexpr double same_time = 0.005;

std::string time_text(double time) { return fmt::format("{:.10g}", std::round(time * 1000) / 1000); }

class Edit {
 public:
  explicit Edit(const SceneText& scene)
      : yaml(scene.text, scene.path.string()), before(parse_scene(scene.text, scene.path)), path_(scene.path) {
    for (const Keyframe& key : before.keyframes)
      views.push_back({key.view.centre, key.exact_zoom, key.view.rotation, key.view.stretch});
  }

  void check_index(std::size_t index) const {
    if (index >= views.size()) throw InputError("that keyframe is no longer there; choose another");
  }

  /// A time that is worked out from `speed` would move when a view around it changes.
  void pin_time(std::size_t index) {
    if (index < views.size() && yaml.keyframe_gives(index, "speed"))
      yaml.set_in_keyframe(index, "time", time_text(before.keyframes[index].time), "speed");
  }

  /// Gives the next keyframe whatever it inherits from this one, apart from the view.
  void hand_down(std::size_t index) {
    std::vector<std::string> names{"constant", "stretch"};
    for (const Key& key : colouring_section().keys) names.emplace_back(key.name);
    for (const std::string& name : names) {
      if (index + 1 < views.size() && yaml.keyframe_gives(index, name) && !yaml.keyframe_gives(index + 1, name))
        yaml.set_in_keyframe(index + 1, name, yaml.keyframe_value(index, name));
    }
  }

  /// The entries that make a new keyframe look as the video does at that time, apart from the view.
  [[nodiscard]] std::vector<std::string> look_at(double time) const {
    // The song will drive the new keyframe too.
    Scene silent = before;
    silent.music = {};
    const Timeline timeline(silent);
    const Moment moment = timeline.at(time);
    const Keyframe& from = timeline.start_of(moment.leg);
    const Keyframe& to = timeline.end_of(moment.leg);
    std::vector<std::string> entries;
    if (time <= from.time || time >= to.time) return entries;
    if (from.constant != to.constant) entries.push_back("constant: " + point_text(moment.formula.constant));
    for (const auto& [name, was, now] : {std::tuple{"offset", from.colouring.offset, moment.offset},
                                         {"outline", from.colouring.outline, moment.outline},
                                         {"relief", from.colouring.relief, moment.relief},
                                         {"light", from.colouring.light, moment.light},
                                         {"gloss", from.colouring.gloss, moment.gloss},
                                         {"glow", from.colouring.glow, moment.glow},
                                         {"brightness", from.colouring.brightness, moment.brightness}}) {
      if (now != was) entries.push_back(fmt::format("{}: {:.6g}", name, now));
    }
    // A keyframe cannot hold a mixture of these, so it takes the nearer end's.
    for (const char* name : {"look", "palette", "blend", "repeat", "method", "shape", "cycle", "pace", "interior"}) {
      if (moment.fade > 0.5 && yaml.keyframe_gives(moment.leg + 1, name))
        entries.push_back(fmt::format("{}: {}", name, yaml.keyframe_value(moment.leg + 1, name)));
    }
    return entries;
  }

  /// Writes out whatever a keyframe would otherwise get wrong from the one before, and returns the text.
  std::string finish() {
    Scene now = parse_scene(yaml.text(), path_);
    if (now.keyframes.size() != views.size())
      throw InputError({path_.string()}, "this scene's layout is too unusual to edit here; change it in your editor");
    for (std::size_t i = 0; i < views.size(); ++i) {
      const Keyframe& key = now.keyframes[i];
      const bool right = key.view.centre == views[i].centre && key.exact_zoom == views[i].zoom &&
                         key.view.rotation == views[i].rotation;
      if (key.view.centre != views[i].centre) yaml.set_in_keyframe(i, "centre", point_text(views[i].centre));
      if (key.exact_zoom != views[i].zoom) yaml.set_in_keyframe(i, "zoom", zoom_text(views[i].zoom));
      if (key.view.rotation != views[i].rotation)
        yaml.set_in_keyframe(i, "rotation", fmt::format("{}", views[i].rotation));
      const bool restretched = !key.auto_stretch && mismatch(key.view.stretch, views[i].stretch) > 1e-4;
      if (restretched) yaml.set_in_keyframe(i, "stretch", stretch_text(views[i].stretch));
      if (!right || restretched) now = parse_scene(yaml.text(), path_);
    }
    const double end = now.keyframes.back().time;
    if (now.video.duration && end > std::max(*now.video.duration, before.keyframes.back().time))
      yaml.set_in_section("video", "duration", time_text(end));
    return yaml.text();
  }

  YamlText yaml;
  const Scene before;
  std::vector<TypedView> views;  ///< What each keyframe is to show afterwards.

 private:
  Path path_;
};

}  // namespace

std::string put_keyframe(const SceneText& scene, double time, const TypedView& view) {
  Edit edit(scene);
  const std::vector<Keyframe>& keys = edit.before.keyframes;
  const auto after = std::ranges::upper_bound(keys, time - same_time, {}, &Keyframe::time);
  const auto index = static_cast<std::size_t>(after - keys.begin());
  edit.pin_time(index);
  if (after != keys.end() && after->time < time + same_time) {
    edit.pin_time(index + 1);
    edit.views[index] = view;
    return edit.finish();
  }
  edit.views.insert(edit.views.begin() + (after - keys.begin()), view);
  std::vector<std::string> entries{"time: " + time_text(time), "centre: " + point_text(view.centre),
                                   "zoom: " + zoom_text(view.zoom)};
  std::ranges::move(edit.look_at(time), std::back_inserter(entries));
  edit.yaml.insert_keyframe(index, entries);
  return edit.finish();
}

std::string move_keyframe(const SceneText& scene, std::size_t index, double time) {
  Edit edit(scene);
  edit.check_index(index);
  edit.yaml.set_in_keyframe(index, "time", time_text(time), "speed");
  return edit.finish();
}

std::string delete_keyframe(const SceneText& scene, std::size_t index) {
  Edit edit(scene);
  edit.check_index(index);
  if (edit.views.size() == 1) throw InputError("a scene needs a keyframe; add another before deleting this one");
  edit.pin_time(index + 1);
  edit.hand_down(index);
  edit.views.erase(edit.views.begin() + static_cast<std::ptrdiff_t>(index));
  edit.yaml.remove_keyframe(index);
  return edit.finish();
}

std::string set_colouring(const SceneText& scene, const std::string& key, const std::string& value, double time,
                          std::optional<std::size_t> keyframe) {
  const bool one_word = !value.empty() && value.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789.+-",
                                                                  value[0] == '#' ? 1 : 0) == std::string::npos;
  if (std::ranges::count(colouring_section().keys, key, &Key::name) == 0 || !one_word ||
      (key == "palette" && find_builtin_palette(value) == nullptr)) {
    throw InputError("that is not a colouring value that the studio sets; change it in your editor");
  }
  Edit edit(scene);
  if (keyframe) edit.check_index(*keyframe);
  for (std::size_t i = edit.views.size(); !keyframe && i-- > 0;) {
    if ((i == 0 || edit.before.keyframes[i].time < time + same_time) && edit.yaml.keyframe_gives(i, key)) keyframe = i;
  }
  const std::string typed = value[0] == '#' ? '"' + value + '"' : value;
  keyframe ? edit.yaml.set_in_keyframe(*keyframe, key, typed) : edit.yaml.set_in_section("colouring", key, typed);
  return edit.finish();
}

}  // namespace mandelreel
