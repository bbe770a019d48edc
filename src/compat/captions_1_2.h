#pragma once

#include "scene/model/film.h"

namespace mandelreel::compat {

/// The ASS subtitle script that release 1.2 made of a scene's captions, or nothing if it equals today's. That release
/// read Shift JIS with yen signs for backslashes, and lost the last letter of some encodings. The script is never
/// drawn: it only gives the fingerprint (a digest of the scene) under which that release saved its work.
std::optional<std::string> caption_script_1_2(const Film& film);

}  // namespace mandelreel::compat
