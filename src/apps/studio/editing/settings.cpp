#include "apps/studio/editing/settings.h"

#include "apps/studio/editing/yaml_values.h"
#include "base/text.h"
#include "fractal/formula/named_steps.h"
#include "io/sound/sound_reader.h"
#include "scene/edit/edit.h"
#include "scene/format/buddhabrot_rules.h"
#include "scene/format/keys.h"
#include "scene/format/reader.h"
#include "scene/format/values.h"
#include "scene/format/writer.h"
#include "scene/format/written_value.h"
#include "scene/model/timeline.h"

namespace mandelreel {
namespace {

constexpr double short_fade_seconds = 1;

using Home = std::optional<std::size_t>;  // Where a key is written: a keyframe's index, or nothing for a section.

std::size_t keyframe_at(const Shot& scene, double time) {
  const auto after = std::ranges::upper_bound(scene.keyframes, time + same_time, {}, &Keyframe::time);
  return static_cast<std::size_t>(std::max<std::ptrdiff_t>(after - scene.keyframes.begin() - 1, 0));
}

/// Whether giving one key changes the value of another.
bool decides(std::string_view given, const KeyChange& wanted) {
  if (given == wanted.key) return true;
  if (wanted.section != "colouring" || !is_part_of_look(wanted.key)) return false;
  const bool colours = std::ranges::count(colouring_section().keys, given, &Key::name) > 0;
  return given == "look" || (wanted.key == "look" && colours && is_part_of_look(given));
}

Home home_in_force(const Node& document, const Shot& scene, const KeyChange& setting) {
  if (setting.keyframe && setting.key != "dust") return setting.keyframe;
  for (std::size_t i = keyframe_at(scene, setting.time) + 1; i-- > 0;) {
    const auto& entries = document.find("keyframes")->items.at(i)->entries;
    if (std::ranges::any_of(entries, [&](const Node::Entry& entry) { return decides(entry.key, setting); })) return i;
  }
  return setting.section == "keyframe" ? Home(0) : std::nullopt;
}

void remove_key(Edit& edit, const Home& home, const std::string& section, std::string_view key) {
  home ? edit.yaml.remove_from_keyframe(*home, key) : edit.yaml.remove_from_section(section, key);
}

void remove_everywhere(Edit& edit, const std::string& section, std::string_view key) {
  edit.yaml.remove_from_section(section, key);
  for (std::size_t i = 0; i < edit.views.size(); ++i) edit.yaml.remove_from_keyframe(i, key);
}

void check_key(const KeyChange& setting) {
  bool known = setting.section.empty() && (setting.key == "music" || setting.key == "annotations");
  for (const Section& section : {video_section(), fractal_section(), colouring_section()})
    known |= section.name == setting.section && std::ranges::count(section.keys, setting.key, &Key::name) > 0;
  known |= setting.section == "keyframe" && has_word("ease stretch tilt", setting.key);
  if (!known) throw InputError("that is not a key that the studio sets; change it in your editor");
}

/// Removes the keys that have their default values, since the page sends every key of a layer.
void drop_defaults(nlohmann::json& layers) {
  for (nlohmann::json& layer : layers) {
    for (const Key& key : layer_section().keys) {
      const std::string name(key.name);
      if (layer.is_object() && layer.value(name, nlohmann::json()) == key.default_value) layer.erase(name);
    }
  }
}

/// Rewrites `formula: julia` as `formula: mandelbrot` and `julia: true`, since only one of the two is about to change.
void spell_out_julia(Edit& edit) {
  const Node* fractal = edit.yaml.top().find("fractal");
  const Node* formula = fractal != nullptr ? fractal->find("formula") : nullptr;
  if (formula == nullptr || !is_word(*formula, "julia")) return;
  edit.yaml.set_in_section("fractal", "formula", "mandelbrot");
  edit.yaml.set_in_section("fractal", "julia", "true");
}

/// Removes the keys that a new formula cannot have: an expression has no power, and a named formula has none of an
/// expression's keys. Flips the Burning Ship upright.
void make_way_for_formula(Edit& edit, const nlohmann::json& formula) {
  const std::string text = formula.is_string() ? formula.get<std::string>() : "";
  const std::vector<std::string> names = formula_names();
  const bool is_fractints = formula.contains("file") || formula.contains("fractint");
  const bool named = (text.empty() && !is_fractints) || text == "buddhabrot" || std::ranges::count(names, text) > 0;
  if (!text.empty() && !is_step_name(text)) edit.yaml.remove_from_section("fractal", "power");
  for (const std::string_view key : words(named ? written_key_names : is_fractints ? "" : "functions"))
    remove_everywhere(edit, "fractal", key);
  if (text == "burning-ship" && !edit.before.video.flip) edit.yaml.set_in_section("video", "flip", "true");
}

/// Removes a colouring key from every keyframe. Keyframes with a look of their own are given the new value instead.
void clear_keyframes(Edit& edit, const KeyChange& setting, const std::string& text) {
  for (std::size_t i = 0; i < edit.views.size(); ++i) {
    for (const Key& key : colouring_section().keys) {
      if (key.name == setting.key || (setting.key == "look" && is_part_of_look(key.name)))
        edit.yaml.remove_from_keyframe(i, key.name);
    }
    if (edit.yaml.keyframe_gives(i, "look") && is_part_of_look(setting.key) && !setting.value.is_null())
      edit.yaml.set_in_keyframe(i, setting.key, text);
  }
}

/// Removes what a new value would contradict, or be hidden by.
void make_way(Edit& edit, const KeyChange& setting, const Home& home) {
  if (setting.section == "fractal" && (setting.key == "formula" || setting.key == "julia")) spell_out_julia(edit);
  if (setting.key == "julia" && setting.value != true) remove_everywhere(edit, "fractal", "constant");
  if (setting.key == "formula") make_way_for_formula(edit, setting.value);
  if (setting.key == "formula" && edit.before.fractal.as<Buddhabrot>() != nullptr)
    edit.yaml.remove_from_section("fractal", "iterations");
  if (setting.key == "formula" && setting.value == "buddhabrot") {
    for (const std::string_view key : meaningless_keys({Buddhabrot{}})) {
      edit.yaml.remove_from_section("fractal", key);
      remove_everywhere(edit, "colouring", key);
    }
    edit.yaml.remove_from_section("fractal", "iterations");
  }
  for (const Key& key : colouring_section().keys) {
    if (setting.key == "look" && key.name != "look" && is_part_of_look(key.name))
      remove_key(edit, home, "colouring", key.name);
  }
}

/// The scene need not be readable beforehand, since its song may have been moved away.
std::string set_soundtrack(const SceneText& scene, const nlohmann::json& value) {
  YamlText yaml(scene.text, scene.path.string());
  if (!scene.shot) required(yaml.document(), "keyframes", "'keyframes: [{}]'");
  if (value.is_null()) {
    yaml.remove_from_section("", "music");
    yaml.remove_from_section("video", "audio");
  } else {
    yaml.set_in_section("video", "audio", yaml_of(value, "audio", file_names(yaml.document())));
  }
  if (const auto audio = parse_scene(yaml.text(), scene.path).video.audio) check_sound_at(audio->file, audio->start);
  return yaml.text();
}

/// Sets a key that all of a film's shots share.
std::string set_for_film(const SceneText& scene, const KeyChange& setting) {
  YamlText yaml(scene.text, scene.path.string());
  const std::string text = yaml_of(setting.value, setting.key, file_names(yaml.document()));
  if (setting.value.is_null()) {
    yaml.remove_from_section(setting.section, setting.key);
  } else {
    setting.section.empty() ? yaml.set_at_top(setting.key, text)
                            : yaml.set_in_section(setting.section, setting.key, text);
  }
  static_cast<void>(parse_scene(yaml.text(), scene.path));
  return yaml.text();
}

/// Adds the keyframes that a fading change needs, and sets `setting.keyframe` to the one that is to give the value.
SceneText with_fade(SceneText scene, KeyChange& setting) {
  scene.text = with_keyframe_at(scene, setting.time);
  const Shot now = Edit(scene).before;
  std::size_t index = keyframe_at(now, setting.time);
  if (setting.scope == Scope::short_fade && index > 0 &&
      now.keyframes[index - 1].time < setting.time - 1.5 * short_fade_seconds) {
    scene.text = with_keyframe_at(scene, setting.time - short_fade_seconds);
    ++index;
  }
  setting.keyframe = index;
  return scene;
}

/// The page sends a whole layer back, and one whose palette is a file must go on naming it.
void keep_palette_file(const Node& written, nlohmann::json& settled) {
  const Node* palette = written.find("palette");
  if (palette != nullptr && palette->kind != Node::Kind::list && settled.is_object() && settled["palette"].is_array())
    settled["palette"] = json_of(*palette);
}

/// A first keyframe that showed the whole of one set goes on to show the whole of the next.
void keep_at_home(Edit& edit) {
  const Fractal now = edit.read().fractal;
  Point& centre = edit.views.front().centre;
  if (centre == home_of(edit.before.fractal.formula())) centre = home_of(now.formula());
}

std::string set_in_shot(const SceneText& scene, const KeyChange& setting) {
  Edit edit(scene);
  if (setting.keyframe) edit.check_index(*setting.keyframe);
  const bool whole = setting.scope == Scope::whole && setting.section == "colouring" && !setting.keyframe;
  const bool animates = setting.section == "colouring" || setting.section == "keyframe" || setting.key == "constant";
  const Home home = animates && !whole ? home_in_force(edit.yaml.top(), edit.before, setting) : std::nullopt;
  nlohmann::json value = setting.value;
  if (setting.key == "layers" && value.is_array() && !home) drop_defaults(value);
  const std::string text = yaml_of(value, setting.key, file_names(edit.yaml.document()));
  make_way(edit, setting, home);
  if (whole) clear_keyframes(edit, setting, text);
  if (value.is_null()) {
    remove_key(edit, home, setting.section, setting.key);
  } else if (home) {
    edit.yaml.set_in_keyframe(*home, setting.key, text);
  } else if (setting.section.empty()) {
    edit.yaml.set_at_top(setting.key, text);
  } else {
    edit.yaml.set_in_section(setting.section, setting.key, text);
  }
  if (setting.section != "fractal" || setting.key == "constant") return edit.checked();
  keep_at_home(edit);
  return edit.finish();
}

}  // namespace

std::string set_value(const SceneText& scene, const KeyChange& setting) {
  check_key(setting);
  if (setting.key == "audio") return set_soundtrack(scene, setting.value);
  if (scene.shot && (setting.key == "music" || (setting.section == "video" && !has_word("duration flip", setting.key))))
    return set_for_film(scene, setting);
  if (setting.scope < Scope::short_fade || setting.keyframe || setting.key == "dust")
    return set_in_shot(scene, setting);
  KeyChange placed = setting;
  const SceneText faded = with_fade(scene, placed);
  return set_in_shot(faded, placed);
}

std::string adopt_location(const SceneText& scene, const Location& location, double time) {
  Edit edit(scene);
  const Fractal& fractal = edit.before.fractal;
  const Formula& formula = location.formula;
  if (!fractal.capabilities().escape_times) return scene.text;
  if (location.flip != edit.before.video.flip)
    edit.yaml.set_in_section("video", "flip", location.flip ? "true" : "false");
  if (!fractal.iterations && location.iterations > fractal.least_iterations)
    edit.yaml.set_in_section("fractal", "least_iterations", std::to_string(location.iterations));
  if (fractal.formula(formula.constant) != formula) {
    remove_everywhere(edit, "fractal", "parameters");
    edit.write_formula(formula);
    if (!formula.is_julia()) remove_everywhere(edit, "fractal", "constant");
    keep_at_home(edit);
  }
  const SceneText changed = scene.with(edit.finish());
  if (!formula.is_julia()) return changed.text;
  return set_value(changed, {"fractal", "constant",
                             nlohmann::json::array({formula.constant.re.text(), formula.constant.im.text()}), time});
}

nlohmann::json settings_json(const Shot& scene, const Node& document, double time) {
  nlohmann::json values =
      json_of(parse_yaml(settled_values(scene, scene.keyframes[keyframe_at(scene, time)]), scene.file));
  // A key that has no settled value, such as a file's name, is sent as it is written.
  for (const char* section : {"video", "fractal", "colouring"}) {
    const Node* written = document.find(section);
    if (written == nullptr) continue;
    for (const Node::Entry& entry : written->entries) {
      if (!values[section].contains(entry.key)) values[section][entry.key] = json_of(*entry.value);
    }
  }
  const auto in_force = [&](const char* key) {
    const Home home = home_in_force(document, scene, {"colouring", key, {}, time});
    const Node* map = home ? document.find("keyframes")->items.at(*home).get() : document.find("colouring");
    return map != nullptr ? map->find(key) : nullptr;
  };
  nlohmann::json& colouring = values["colouring"];
  if (const Node* look = in_force("look")) colouring["look"] = look->text;
  if (const Node* interior = in_force("interior")) keep_palette_file(*interior, colouring["interior"]);
  const Node* layers = in_force("layers");
  for (std::size_t i = 0; layers != nullptr && i < layers->items.size(); ++i)
    keep_palette_file(*layers->items[i], colouring["layers"][i]);
  const Node* music = document.find("music");
  values["music"] = music != nullptr && music->kind == Node::Kind::list ? json_of(*music) : nlohmann::json::array();
  values["meaningless"] = meaningless_keys(scene.fractal);
  const Node* annotations = document.find("annotations");
  values["annotations"] = annotations != nullptr ? json_of(*annotations) : nlohmann::json();
  const Moment moment = Timeline(scene).at(time);
  if (moment.formula.is_julia())
    values["fractal"]["constant"] =
        nlohmann::json::array({moment.formula.constant.re.text(), moment.formula.constant.im.text()});
  return values;
}

nlohmann::json shot_settings_json(const Film& film, std::size_t shot, double time) {
  const Shot scene = film.shot(shot);
  nlohmann::json values = settings_json(scene, *scene.document, time);
  if (!film.lists_shots) return values;
  const Node* video = film.document->find("video");
  for (const Node::Entry& entry : video != nullptr ? video->entries : std::vector<Node::Entry>()) {
    if (!has_word("duration flip", entry.key)) values["video"][entry.key] = json_of(*entry.value);
  }
  const Node* own = film.document->find("shots")->items.at(shot)->find("annotations");
  values["annotations"] = own != nullptr ? json_of(*own) : nlohmann::json();
  return values;
}

}  // namespace mandelreel
