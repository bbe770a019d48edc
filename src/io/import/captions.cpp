#include "io/import/captions.h"

#include <fmt/format.h>

#include "base/errors.h"
#include "base/text.h"
#include "base/text_encoding.h"
#include "io/import/cue_markup.h"
#include "io/import/numbers.h"

namespace mandelreel {

namespace {

using Lines = std::span<const std::string_view>;

bool is_timing(std::string_view line) {
  const std::size_t arrow = line.find("-->");
  const std::string_view start = trim(line.substr(0, arrow));
  return arrow != std::string_view::npos && start.find(':') != std::string_view::npos && start[0] >= '0' &&
         start[0] <= '9' && (start.back() >= '0' && start.back() <= '9');
}

bool is_whole_number(std::string_view line) {
  return trim(line).find_first_not_of("0123456789") == std::string_view::npos;
}

/// The text that follows the timing on line `first` − 1. As in FFmpeg, a SubRip cue goes on over blank lines, and a
/// WebVTT cue ends only at a line that has nothing on it, not even a space.
std::string cue_text(Lines lines, std::size_t first, CueFormat format) {
  std::string cue;
  for (std::size_t i = first; i < lines.size() && !is_timing(lines[i]); ++i) {
    if (format == CueFormat::webvtt && lines[i].empty()) break;
    // The blank line before the next cue's number is often left out.
    const bool may_be_name =
        is_whole_number(lines[i]) || (format == CueFormat::webvtt && i > first + 1 && trim(lines[i - 1]).empty());
    if (may_be_name && i + 1 < lines.size() && is_timing(lines[i + 1])) break;
    if (!trim(lines[i]).empty()) cue.append(cue.empty() ? "" : "\n").append(trim(lines[i]));
  }
  return cue;
}

std::string encoding_of(std::string_view bytes, std::string encoding, const Place& place,
                        std::vector<std::string>& warnings) {
  if (encoding.empty() && !is_unicode(bytes)) {
    encoding = guess_encoding(bytes);
    warnings.push_back(place.describe(
        fmt::format("this file is not UTF-8, and is read as {0}; if its letters come out wrong, or to stop this "
                    "warning, name its encoding, as in 'captions: {{file: ..., encoding: {0}}}'",
                    encoding)));
  }
  return encoding;
}

}  // namespace

std::string decode_captions(std::string_view bytes, const std::string& encoding) {
  return decode_text(bytes, encoding).text;
}

Size caption_units(Size picture) {
  const auto units = [&](int side) { return static_cast<int>(std::lround(1080.0 * side / picture.short_side())); };
  return {units(picture.width), units(picture.height)};
}

std::string caption_script(Size picture, std::string_view events) {
  return ass_script(caption_units(picture), caption_size, events);
}

// FFmpeg 5's demuxers lose all cues after a WebVTT STYLE block, and cannot say on which line a time is wrong. So the
// cues are found here, and only their text goes to FFmpeg.
std::string parse_cues(std::string_view text, CueFormat format, const std::string& file) {
  const std::vector<std::string_view> lines = split(text, '\n');
  CueDecoder decoder(format);
  std::string events;
  for (std::size_t i = 0; i < lines.size(); ++i) {
    if (!is_timing(lines[i])) continue;
    const Place place{file, static_cast<int>(i + 1), 1};
    const std::size_t arrow = lines[i].find("-->");
    const std::vector<std::string_view> after = words(lines[i].substr(arrow + 3));
    const auto time = [&](std::string_view typed) {
      return at_place(place, [&] { return parse_time(replace_all(std::string(trim(typed)), ",", ".")); });
    };
    const double from = time(lines[i].substr(0, arrow));
    const double to = time(after.empty() ? "" : after[0]);
    if (to < from) throw InputError(place, "this caption ends before it starts; swap or correct its times");
    events += ass_event(from, to, decoder.markup_of(cue_text(lines, i + 1, format)));
  }
  return events;
}

bool is_caption_script(const Path& path) { return extension_of(path) == ".ass" || extension_of(path) == ".ssa"; }

std::string read_captions(const Path& path, const std::string& encoding, std::vector<std::string>& warnings,
                          CaptionDecoder decode) {
  const std::string kind = extension_of(path);
  if (!is_caption_script(path) && kind != ".srt" && kind != ".vtt")
    throw ValueError(
        fmt::format("'{}' is not a kind of captions file that can be read; use a .srt, .vtt or .ass, or a list of "
                    "{{text, from, to}}",
                    path.string()));
  const std::string bytes = read_file(path);
  const Place place{path.string()};
  return at_place(place, [&] {
    std::string text = decode(bytes, encoding_of(bytes, encoding, place, warnings));
    if (is_caption_script(path)) {
      if (Subtitles(text).event_count() == 0)
        throw ValueError("it has no Dialogue lines; add some, or remove video.captions");
      return text;
    }
    // As in players, the content says which format it is.
    const bool is_webvtt = trim(text).starts_with("WEBVTT");
    std::string events = parse_cues(text, is_webvtt ? CueFormat::webvtt : CueFormat::subrip, path.string());
    if (events.empty())
      throw ValueError("it has no captions; each starts with a line like 00:00:01,000 --> 00:00:03,000");
    return events;
  });
}

}  // namespace mandelreel
