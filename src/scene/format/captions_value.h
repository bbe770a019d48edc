#pragma once

#include "io/import/captions.h"
#include "scene/format/values.h"

namespace mandelreel {

/// The SubStation scripts that a value of `captions` stands for, in a picture of `picture` pixels.
std::vector<std::string> caption_scripts(const Node& node, Size picture, std::vector<std::string>& warnings,
                                         CaptionDecoder decode = decode_captions);

/// Reads a file or a list of captions, and lays them out for `video`, whose other keys must already be read. Null
/// if there are none. Missing fonts are added to `warnings`.
std::shared_ptr<const Subtitles> captions_of(const Node& node, const Video& video, std::vector<std::string>& warnings);

}  // namespace mandelreel
