#pragma once

#include "io/import/captions.h"
#include "scene/format/values.h"

namespace mandelreel {

/// The SubStation scripts that a value of `captions` stands for, in a picture of some shape.
std::vector<std::string> caption_scripts(const Node& node, Size picture, std::vector<std::string>& warnings,
                                         CaptionDecoder decode = decode_captions);

/// A file or a list of captions, laid out for a video whose other keys are read. Null for none. What fonts lack goes
/// to the scene's warnings.
std::shared_ptr<const Subtitles> captions_of(const Node& node, Scene& scene);

}  // namespace mandelreel
