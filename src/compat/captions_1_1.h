#pragma once

#include "scene/model/scene.h"

namespace mandelreel::compat {

/// The script that release 1.1 made of a scene's file of captions, where that is not today's. It lost some cues, showed
/// some markup and took every old encoding for Windows-1252. The script is never drawn: it only gives the fingerprint
/// that the work of that release was saved under.
std::optional<std::string> caption_script_1_1(const Scene& scene);

}  // namespace mandelreel::compat
