#pragma once

#include "mandelreel/mandelreel.h"
#include "scene/format/reader.h"

namespace mandelreel {

/// A scene's text and overrides, which a `Movie` keeps so that another process can read the same scene. The files that
/// the scene names are not held. The functions throw `InputError`.
struct SceneSource {
  std::string text;
  /// The scene's path, as messages give it. The files that the scene names are relative to this.
  Path name;
  std::vector<Override> overrides;
  Path folder = working_folder();  ///< The folder that `name` is relative to.

  /// Reads the text of a scene file, or of standard input for `-`, as `Movie::open` does.
  static SceneSource open(const Path& path, const std::vector<Setting>& settings);
  /// The process's working folder, or an empty path if that has been removed.
  static Path working_folder();

  [[nodiscard]] Film read() const;
};

}  // namespace mandelreel
