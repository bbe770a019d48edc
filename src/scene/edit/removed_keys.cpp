#include "scene/edit/removed_keys.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <map>

#include "base/text.h"
#include "scene/edit/yaml_text.h"

namespace mandelreel {
namespace {

/// How often each key is given, under the name that the user is told.
std::map<std::string, int> count_keys(const SceneText& scene, const std::string& cleared) {
  const YamlText yaml(scene.text, scene.path.string(), scene.shot);
  std::map<std::string, int> counts;
  const auto count = [&](const Node* map, std::string_view owner) {
    for (const Node::Entry& entry : map != nullptr ? map->entries : std::vector<Node::Entry>()) {
      if (entry.key != cleared && !has_word("time speed centre zoom rotation ease landmark", entry.key))
        ++counts[fmt::format("{}{}", owner, entry.key)];
    }
  };
  if (yaml.document().find("music") != nullptr && cleared != "music") ++counts["what the song drove"];
  for (const char* section : {"fractal", "colouring"}) count(yaml.top().find(section), "the ");
  if (const Node* keyframes = yaml.top().find("keyframes")) {
    for (const auto& keyframe : keyframes->items) count(keyframe.get(), "the keyframes' own ");
  }
  return counts;
}

}  // namespace

std::string describe_removed_keys(const SceneText& before, const std::string& after, const std::string& cleared) {
  std::map<std::string, int> left = count_keys(before.with(after), cleared);
  std::vector<std::string> names;
  for (const auto& [name, count] : count_keys(before, cleared)) {
    if (left[name] < count) names.push_back(name);
  }
  return names.empty() ? "" : fmt::format("That removed {}. Undo takes it back.", fmt::join(names, ", "));
}

}  // namespace mandelreel
