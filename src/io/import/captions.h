#pragma once

#include "base/files.h"
#include "io/text/subtitles.h"

namespace mandelreel {

/// A script for captions of ours, in a picture of this shape. Their places are in `caption_units`.
std::string caption_script(Size picture, std::string_view events);
Size caption_units(Size picture);
constexpr double caption_size = 64;

/// The events of decoded SubRip or WebVTT text. Throws `InputError`.
std::string parse_cues(std::string_view text, const std::string& file);

/// Reads a .srt, .vtt, .ass or .ssa. Throws `InputError`, or `ValueError` if it cannot be opened.
Subtitles read_captions(const Path& path, Size picture);

}  // namespace mandelreel
