#include "scene/edit/value_edits.h"

#include "base/text.h"
#include "io/import/numbers.h"
#include "scene/edit/yaml_text.h"
#include "scene/format/named_files.h"
#include "scene/format/values.h"

namespace mandelreel {

std::string with_override(const SceneText& scene, const Override& change) {
  const Node document = overridden(parse_yaml(scene.text, scene.path.string()), change);
  const std::vector<std::string_view> parts = words(change.key, ".[]");
  std::span<const std::string_view> path = parts;
  const auto index_at = [&](std::size_t i) {
    return static_cast<std::size_t>(at_place({change.option}, [&] { return parse_whole(path[i], 0, 1e9); }));
  };
  const Node* top = &document;
  std::optional<std::size_t> shot;
  if (path.size() > 2 && canonical_key(path[0]) == "shots" && !top->find("shots")->items.empty()) {
    shot = index_at(1);
    top = top->find("shots")->items.at(*shot).get();
    path = path.subspan(2);
  }
  // Only the innermost value that the editor can reach is written again, so that the comments around it stay.
  YamlText yaml(scene.text, scene.path.string(), shot);
  const std::string name = canonical_key(path[0]);
  const Node& value = *top->find(name);
  if (path.size() > 2 && name == "keyframes" && !value.items.empty()) {
    const std::string key = canonical_key(path[2]);
    yaml.set_in_keyframe(index_at(1), key, flow_text(*value.items.at(index_at(1))->find(key)));
  } else if (path.size() > 1 && has_word("video fractal colouring", name) && value.kind == Node::Kind::map) {
    const std::string key = canonical_key(path[1]);
    yaml.set_in_section(name, key, flow_text(*value.find(key)));
  } else {
    yaml.set_at_top(name, flow_text(value));
  }
  return yaml.text();
}

std::string for_folder(const SceneText& scene, const Path& folder) {
  YamlText yaml(scene.text, scene.path.string());
  if (followed(folder_of(scene.path)) == followed(folder_of(folder / "scene"))) return scene.text;
  const Node document = yaml.document();
  // From the end, so that the places of the others hold. A value and its aliases are one node.
  std::map<std::pair<int, int>, const Node*, std::greater<>> names;
  for (const Node* name : names_of_files(document)) names[{name->place.line, name->place.column}] = name;
  for (const auto& [place, name] : names) {
    std::error_code missing;
    if (Path(name->text).is_relative() && Path(name->text).has_extension() &&
        std::filesystem::is_regular_file(path_of(*name), missing))
      yaml.replace_scalar(
          *name, yaml_quoted(name_from_folder(
                     std::filesystem::proximate(folder_of(path_of(*name))) / path_of(*name).filename(), folder)));
  }
  return yaml.text();
}

std::string name_from_folder(const Path& file, const Path& folder) {
  const Path named = file.is_absolute()
                         ? file
                         : std::filesystem::proximate(folder_of(file), folder_of(folder / "scene")) / file.filename();
  return named.lexically_normal().generic_string();
}

}  // namespace mandelreel
