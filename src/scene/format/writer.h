#pragma once
// Writes shots and films as the YAML of a scene file, for generated scenes, the studio's edits and the metadata of
// pictures. Each YAML key is written by its row in the tables of keys.h. A key is left out where parsing the text would
// give the same value anyway, by default or by inheritance from the keyframe before.

#include "scene/format/keys.h"
#include "scene/format/looks.h"

namespace mandelreel {

/// A shot to be written, with the YAML comments that go in its text and the choice of which keys to spell out.
struct CommentedShot {
  Shot shot;
  std::string title{};  ///< The comment above the shot. It may have several lines.
  /// If set, the colouring is written as the name of this look (a preset colouring) and the keys that differ from it.
  const Look* look = nullptr;
  /// Maps a key of `video`, `fractal` or `colouring` to the comment at the end of its line, which may be empty:
  /// {"fps", "or 60"} gives `fps: 30  # or 60`. These keys are written even at their defaults, so that users find them.
  /// An entry for `music` only comments the line `music:`.
  std::map<std::string_view, std::string> remarks{};
  std::map<std::size_t, std::string> keyframe_titles{};  ///< The comments above keyframes, by their index.
};

/// A film to be written as a list of `shots`, with its YAML comments.
struct CommentedFilm {
  CommentedShot whole;  ///< Gives the film's title, video and music. Its keyframes are not used.
  std::vector<CommentedShot> shots{};
};

/// The whole text of a scene file. Captions are left out. The caller must remove image annotations, which would be
/// written without their file and could not be parsed. Throws `InputError` if the keyframes or shots pass 8 MiB.
std::string scene_text(const CommentedShot& scene);
std::string scene_text(const CommentedFilm& film);

/// A shot's `colouring` section, which holds its first keyframe's colouring.
std::string colouring_lines(const CommentedShot& scene);
/// The YAML keys and values to write for keyframe `index`: its time, its zoom, and whatever it does not inherit. The
/// first keyframe's colouring and Julia constant are left to the `colouring` and `fractal` sections.
Entries keyframe_entries(const Shot& shot, std::size_t index);
/// The keys of `colouring` that change the colouring `before` into `wanted`.
Entries colouring_changes(const Colouring& wanted, const Colouring& before);
/// A shot's `music` as a YAML list in block style. Each entry is a drive, which makes one value follow the song.
std::string drives_text(const Shot& shot);

/// All keys of a colouring, as a YAML map on one line. `dust` says whether detail finer than the samples is cleared.
std::string colouring_text(const Colouring& colouring, DustChoice dust);
/// The values in force at the keyframe `key`, defaults too, as YAML maps under `video`, `fractal` and `colouring`, for
/// the studio's controls. Left out are `size`, `tempo`, `metadata`, keys that name files, and the settings of a formula
/// typed as an expression.
std::string settled_values(const Shot& shot, const Keyframe& key);

/// Whether two shots can share one survey: the coarse views along the camera's path from which automatic colours and
/// iteration limits are chosen.
bool same_survey(const Shot& a, const Shot& b);

}  // namespace mandelreel
