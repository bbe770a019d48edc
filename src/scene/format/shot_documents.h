#pragma once

#include "scene/yaml/node.h"

namespace mandelreel {

/// One shot, with the keys of its film and of any file that it names filled in.
struct ShotDocument {
  Node document;  ///< That of a scene of keyframes.
  std::string file;
  std::shared_ptr<const Node> dissolve;  ///< May be null.
};

/// A scene that is itself a film gives all of its shots. Throws `InputError`, and adds a warning for each thing of a
/// named scene's that the film leaves out.
std::vector<ShotDocument> shot_documents(const Node& film, const std::string& file, std::vector<std::string>& warnings);

}  // namespace mandelreel
