#pragma once

#include "scene/model/scene.h"

namespace mandelreel::compat {

/// The script that release 1.2 made of a scene's captions, where that is not today's. It read Shift JIS with yen signs
/// for backslashes, and lost the last letter of some encodings. The script is never drawn: it only gives the
/// fingerprint that the work of that release was saved under.
std::optional<std::string> caption_script_1_2(const Scene& scene);

}  // namespace mandelreel::compat
