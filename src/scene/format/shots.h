#pragma once

#include "scene/format/overrides.h"
#include "scene/model/film.h"

namespace mandelreel {

/// Reads a scene that has `shots`, with the scenes that they name. The overrides have been applied to its document, and
/// are passed on to the shots where they replace a whole look.
Film read_film(Node document, const Path& path, const std::vector<Override>& overrides);

}  // namespace mandelreel
