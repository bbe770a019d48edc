#pragma once

#include "scene/model/film.h"

namespace mandelreel {

/// What `read_document` needs to know of the film when it reads one of the film's shots, and what it reports back.
struct ShotContext {
  double start = 0;                   ///< The shot's start in the film, in seconds.
  const Node* annotations = nullptr;  ///< The film's annotations, whose times count from the film's start.
  /// Output: for each entry of the film's `music`, why this shot ignores it, or an empty string if the shot uses it.
  std::vector<std::string> refusals;
};

/// Throws `InputError` unless a document has the keys and the version of a scene.
void check_top_level(const Node& document);

/// Reads and checks a scene that has `keyframes` and no `shots`. With a `context` the document is one shot of a film,
/// and the times of its music still count from the film's start.
Film read_document(Node document, const Path& path, ShotContext* context = nullptr);

/// Reads only the `video` of a film of shots.
Film read_film_settings(Node document, const Path& path);

}  // namespace mandelreel
