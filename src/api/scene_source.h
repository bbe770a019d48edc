#pragma once

#include "mandelreel/mandelreel.h"
#include "scene/format/reader.h"

namespace mandelreel {

/// All that a scene is read from, but for the files that it names. Its functions throw `InputError`.
struct SceneSource {
  std::string text;
  Path name;  ///< What messages call it. The files that it names are relative to this.
  std::vector<Override> overrides;
  Path folder = working_folder();  ///< What `name` is relative to.

  /// As `Movie::open`.
  static SceneSource open(const Path& path, const std::vector<Setting>& settings);
  /// Empty if that folder has been removed.
  static Path working_folder();

  [[nodiscard]] Scene read() const;
};

}  // namespace mandelreel
