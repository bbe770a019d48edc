#pragma once
// Writes scenes as YAML, from the tables of keys. A value is left out where the reader would have it anyway.

#include "scene/format/keys.h"
#include "scene/format/looks.h"

namespace mandelreel {

/// A shot, with what its text is to say beyond its values.
struct CommentedShot {
  Shot shot;
  std::string title{};         ///< The comment above the shot. It may have several lines.
  const Look* look = nullptr;  ///< If set, the colouring is written as this look and the keys that differ from it.
  /// Keys of `video`, `fractal` and `colouring` that are written even at their defaults, so that users find them. Each
  /// has the comment that follows it, which may be empty. The key `music` gives that list's comment.
  std::map<std::string_view, std::string> remarks{};
  std::map<std::size_t, std::string> keyframe_titles{};  ///< The comments above keyframes, by their index.
};

/// A film that lists its shots.
struct CommentedFilm {
  CommentedShot whole;  ///< Gives the film's title, video and music. Its keyframes are not used.
  std::vector<CommentedShot> shots{};
};

/// The text of a scene. Captions are not written, and annotations must not be images.
std::string scene_text(const CommentedShot& scene);
std::string scene_text(const CommentedFilm& film);

/// A shot's `colouring` section, which holds its first keyframe's colouring.
std::string colouring_lines(const CommentedShot& scene);
/// The keys that the text of a shot's keyframe needs. The first keyframe's colouring and constant are left to the
/// scene's sections.
Entries keyframe_entries(const Shot& shot, std::size_t index);
/// The keys of `colouring` that change the colouring `before` into `wanted`.
Entries colouring_changes(const Colouring& wanted, const Colouring& before);
/// The drives of a shot's music as a YAML list in block style.
std::string drives_text(const Shot& shot);

/// All keys of a colouring, as a map on one line.
std::string colouring_text(const Colouring& colouring, DustChoice dust);
/// The values in force at a keyframe, defaults too, as maps under `video`, `fractal` and `colouring`. Keys that name
/// files, and the settings of a written formula, are left out.
std::string settled_values(const Shot& shot, const Keyframe& key);

/// Whether two shots agree in every key that affects the survey.
bool same_survey(const Shot& a, const Shot& b);

}  // namespace mandelreel
