#pragma once

#include "scene/model/film.h"

namespace mandelreel::compat {

/// The ASS subtitle script that release 1.1 made of a scene's caption file, or nothing if it equals today's. That
/// release lost some cues, showed some markup as text and read every legacy encoding as Windows-1252. The script is
/// never drawn: it only gives the fingerprint (a digest of the scene) under which that release saved its work.
std::optional<std::string> caption_script_1_1(const Film& film);

}  // namespace mandelreel::compat
