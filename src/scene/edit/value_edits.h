#pragma once
// Edits of single values in a scene's text. Each returns the text edited, or throws `InputError`.

#include "scene/edit/scene_edits.h"
#include "scene/format/overrides.h"

namespace mandelreel {

/// Writes an override, such as `--set video.fps=60`, into the text. The value itself is checked only when the scene is
/// read.
std::string with_override(const SceneText& scene, const Override& change);

/// Renames each file that the scene names by a relative path, so that it is still found when the text is saved in
/// `folder`.
std::string for_folder(const SceneText& scene, const Path& folder);

/// The name by which a scene in `folder` refers to a file. An absolute path stays as it is.
std::string name_from_folder(const Path& file, const Path& folder);

}  // namespace mandelreel
