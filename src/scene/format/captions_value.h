#pragma once

#include "scene/format/values.h"

namespace mandelreel {

/// A file or a list of captions, laid out for a video whose other keys are read. Null for none. What fonts lack goes
/// to the scene's warnings.
std::shared_ptr<const Subtitles> captions_of(const Node& node, Scene& scene);

}  // namespace mandelreel
