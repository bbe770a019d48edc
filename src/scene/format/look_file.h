#pragma once
// A look is a preset colouring. A user's own is a YAML file of the keys of `colouring`.

#include "scene/format/keys.h"

namespace mandelreel {

/// Whether a value of the key `look` is a file's name. No built-in look's name has an extension or a folder.
inline bool names_look_file(const std::string& value) {
  return Path(value).has_extension() || Path(value).has_parent_path();
}

/// The colouring keys in the file that `name` names, as a YAML map. They may stand alone or under `colouring`, as
/// `mandelreel looks` prints them. The file is read once, and kept in `builder.shot.look_files`. Throws `InputError`.
const Node& look_file_keys(const Node& name, SceneBuilder& builder);

}  // namespace mandelreel
