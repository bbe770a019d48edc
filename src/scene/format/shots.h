#pragma once

#include "scene/format/overrides.h"
#include "scene/model/film.h"

namespace mandelreel {

/// Reads a scene that has `shots`, with any scene files that they name. `overrides` must already be applied to
/// `document`. Those that replace the whole colouring, as `--look` does, are applied to each shot too.
Film read_film(Node document, const Path& path, const std::vector<Override>& overrides);

}  // namespace mandelreel
