#pragma once

#include "base/files.h"
#include "io/text/subtitles.h"

namespace mandelreel {

/// An Advanced SubStation (ASS) script that shows `events`, which are Dialogue lines, in our caption style on a picture
/// of this aspect ratio. Positions are in the units of `caption_units`.
std::string caption_script(Size picture, std::string_view events);
/// The picture's size in a caption script's units, of which the short side has 1080.
Size caption_units(Size picture);
/// The default font size of captions, in the units of `caption_units`.
constexpr double caption_size = 64;

enum class CueFormat { subrip, webvtt };

/// Converts SubRip or WebVTT text in UTF-8 to ASS Dialogue lines. `file` is for messages. Throws `InputError`.
std::string parse_cues(std::string_view text, CueFormat format, const std::string& file);

/// Whether the extension is that of a SubStation script (.ass or .ssa), which has styles of its own.
bool is_caption_script(const Path& path);

/// Converts a file's bytes to UTF-8. `encoding` names their encoding, and is empty for Unicode.
using CaptionDecoder = std::string (*)(std::string_view bytes, const std::string& encoding);
std::string decode_captions(std::string_view bytes, const std::string& encoding);

/// Reads a captions file: the whole script of an .ass or .ssa, or Dialogue lines for a .srt or .vtt. If `encoding` is
/// empty and the file is not Unicode, a warning names the encoding that was guessed. Throws `InputError`, or
/// `ValueError` if the file cannot be opened.
std::string read_captions(const Path& path, const std::string& encoding, std::vector<std::string>& warnings,
                          CaptionDecoder decode = decode_captions);

}  // namespace mandelreel
