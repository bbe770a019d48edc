#pragma once

#include "scene/model/film.h"

namespace mandelreel {

/// What a shot takes from its film beyond the keys of its document, and which of the film's drives it refuses.
struct ShotContext {
  double start = 0;                   ///< The shot's start in the film, in seconds.
  const Node* annotations = nullptr;  ///< The film's annotations, whose times count from the film's start.
  /// Output: for each drive, why it means nothing in the shot, or an empty string.
  std::vector<std::string> refusals;
};

/// Throws `InputError` unless a document has the keys and the version of a scene.
void check_top_level(const Node& document);

/// Reads and checks a scene of keyframes. For a shot, the times of its music are still the film's.
Film read_document(Node document, const Path& path, ShotContext* context = nullptr);

/// Reads only the `video` of a film of shots.
Film read_film_settings(Node document, const Path& path);

}  // namespace mandelreel
