#pragma once

#include "base/files.h"
#include "io/text/subtitles.h"

namespace mandelreel {

/// A script for captions of ours, in a picture of this shape. Their places are in `caption_units`.
std::string caption_script(Size picture, std::string_view events);
Size caption_units(Size picture);
constexpr double caption_size = 64;

enum class CueFormat { subrip, webvtt };

/// The events of decoded SubRip or WebVTT text. Throws `InputError`.
std::string parse_cues(std::string_view text, CueFormat format, const std::string& file);

/// Whether it is named as a SubStation script, which has styles of its own.
bool is_caption_script(const Path& path);

/// From a file's bytes and the name of their encoding, which is empty for Unicode, to UTF-8.
using CaptionDecoder = std::string (*)(std::string_view bytes, const std::string& encoding);
std::string decode_captions(std::string_view bytes, const std::string& encoding);

/// The whole script of an .ass or .ssa, or the events of a .srt or .vtt. `encoding` may be empty. If it is, and the
/// file is not Unicode, a warning says what it was taken for. Throws `InputError`, or `ValueError` if the file cannot
/// be opened.
std::string read_captions(const Path& path, const std::string& encoding, std::vector<std::string>& warnings,
                          CaptionDecoder decode = decode_captions);

}  // namespace mandelreel
