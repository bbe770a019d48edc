#include "apps/studio/editing/bookmarks.h"

#include "apps/studio/editing/settings.h"
#include "apps/studio/editing/yaml_values.h"
#include "base/text.h"
#include "scene/edit/edit.h"
#include "scene/format/reader.h"
#include "scene/format/written_value.h"

namespace mandelreel {
namespace {

nlohmann::json set_in(const SceneText& scene, double time) {
  return set_on_screen(parse_scene(scene.text, scene.path).shot(scene.shot.value_or(0)), time);
}

std::string with_formula(const SceneText& scene, const nlohmann::json& formula) {
  // This clears away whatever only the present formula allows.
  SceneText plain = scene.with(set_value(scene, {"fractal", "formula", "mandelbrot"}));
  if (formula.value("formula", nlohmann::json()) == "buddhabrot")
    return set_value(plain, {"fractal", "formula", "buddhabrot"});
  if (formula.value("julia", "") != "true") plain.text = set_value(plain, {"fractal", "julia", false});
  Edit edit(plain);
  for (const std::string& key : names_in({fractal_section()})) {
    if (!is_formula_key(key)) continue;
    formula.contains(key) ? edit.yaml.set_in_section("fractal", key, yaml_of(formula.at(key), key, {}))
                          : edit.yaml.remove_from_section("fractal", key);
  }
  return edit.finish();
}

}  // namespace

nlohmann::json set_on_screen(const Shot& scene, double time) {
  const nlohmann::json fractal = settings_json(scene, *scene.document, time).at("fractal");
  nlohmann::json formula = nlohmann::json::object();
  for (const auto& item : fractal.items()) {
    if (is_formula_key(item.key())) formula[item.key()] = item.value();
  }
  if (!scene.fractal.capabilities().locations) formula.erase("power");
  return {{"formula", formula},
          {"constant", scene.fractal.family == Family::julia ? fractal.at("constant") : nlohmann::json()},
          {"flip", scene.video.flip},
          {"time", time}};
}

std::string show_set(const SceneText& scene, const nlohmann::json& set, double& time) {
  SceneText now = scene;
  if (set_in(now, time).at("formula") != set.at("formula")) now.text = with_formula(now, set.at("formula"));
  if (set_in(now, time).at("flip") != set.at("flip")) now.text = set_value(now, {"video", "flip", set.at("flip")});
  if (set_in(now, time).at("constant") == set.at("constant")) return now.text;
  time = std::max(0.0, set.at("time").get<double>());
  if (set_in(now, time).at("constant") == set.at("constant")) return now.text;
  time = 0;
  return set_value(now, {"fractal", "constant", set.at("constant"), time});
}

}  // namespace mandelreel
