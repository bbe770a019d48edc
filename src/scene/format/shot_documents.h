#pragma once

#include "scene/yaml/node.h"

namespace mandelreel {

/// One shot, with the keys of its film and of any file that it names filled in.
struct ShotDocument {
  Node document;  ///< The shot as the YAML of a scene of keyframes.
  std::string file;
  std::shared_ptr<const Node> dissolve;  ///< The value of the shot's `dissolve`, or null for a cut.
  std::shared_ptr<const Node> start{};   ///< The value of the shot's `start`, or null.
  bool gives_duration = false;           ///< Whether the shot's entry has a `duration`, in place of its scene's.
};

/// Lists a film's shots. A shot may name another scene file, and if that is itself a film, all of its shots are listed.
/// Warns where the film's settings replace those of such a file. Throws `InputError`.
std::vector<ShotDocument> shot_documents(const Node& film, const std::string& file, std::vector<std::string>& warnings);

}  // namespace mandelreel
