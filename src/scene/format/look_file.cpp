#include "scene/format/look_file.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "base/text.h"
#include "scene/format/reader.h"

namespace mandelreel {
namespace {

/// The `colouring` section of a file that has one, which may be a whole scene. Otherwise the whole file.
Node colouring_in(const Node& document, const Node& name, std::vector<std::string>& warnings) {
  const Node* section = document.find("colouring");
  if (section == nullptr) return document;
  std::vector<std::string> others;
  for (const Node::Entry& entry : document.entries) {
    if (entry.key != "colouring" && entry.key != "version") others.push_back(entry.key);
  }
  if (!others.empty())
    warnings.push_back(name.place.describe(fmt::format("only the 'colouring:' section of '{}' is used, and not its {}",
                                                       name.text, fmt::join(others, ", "))));
  return *section;
}

Node read_look_file(const Node& name, std::vector<std::string>& warnings) {
  const Path file = path_of(name);
  std::error_code unreadable;
  if (!std::filesystem::is_regular_file(file, unreadable))
    throw InputError(name.place,
                     fmt::format("there is no look's file '{}'; check its name and its folder", file.string()));
  if (has_word(".jpg .jpeg .png .webp .avif .tif .tiff", extension_of(file)))
    throw InputError(name.place, "a look's file is YAML; for a photo's main colours write 'palette: {photo: FILE}'");
  Node keys = colouring_in(parse_yaml(read_scene_text(file), file.string()), name, warnings);
  if (keys.entries.empty() || keys.find("keyframes") != nullptr || keys.find("shots") != nullptr)
    throw InputError(
        name.place,
        fmt::format("'{}' has no colouring keys; start from what 'mandelreel looks neon' prints", file.string()));
  expect_keys(keys, names_in({colouring_section()}));
  if (const Node* inner = keys.find("look"); inner != nullptr && names_look_file(inner->text))
    throw InputError(inner->place,
                     "a look's file can start only from a built-in look; copy the other file's keys here");
  return keys;
}

}  // namespace

const Node& look_file_keys(const Node& name, SceneBuilder& builder) {
  std::shared_ptr<const Node>& keys = builder.shot.look_files[{name.place.file, name.text}];
  if (!keys) keys = std::make_shared<const Node>(read_look_file(name, builder.warnings));
  return *keys;
}

}  // namespace mandelreel
