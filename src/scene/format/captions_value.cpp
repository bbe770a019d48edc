#include "scene/format/captions_value.h"

#include <fmt/format.h>

#include "base/text.h"
#include "io/import/numbers.h"

namespace mandelreel {
namespace {

/// The places of a caption, in the order of a numeric keypad, as SubStation numbers them.
constexpr std::string_view caption_places =
    "bottom-left bottom bottom-right left centre right top-left top top-right center middle";
constexpr double endless = 35'999'999;

std::string placing_of(const Node& at, Size picture) {
  if (at.kind != Node::Kind::list) {
    const std::size_t choice = choice_of(at, caption_places);
    return fmt::format("\\an{}", choice < 9 ? choice + 1 : 5);
  }
  if (at.items.size() != 2)
    throw InputError(
        at.place, "a place is a word, or two shares of the picture from its top left; write it like top or [0.5, 0.2]");
  const Size units = caption_units(picture);
  return fmt::format("\\an5\\pos({:.1f},{:.1f})", number_of(*at.items[0], 0, 1) * units.width,
                     number_of(*at.items[1], 0, 1) * units.height);
}

/// Whether an entry of `captions` names a file. In a list, a word alone is more likely a title that lacks its `text:`,
/// unless it has a caption file's extension.
bool names_a_file(const Node& entry, bool alone) {
  if (entry.kind == Node::Kind::map) return entry.find("file") != nullptr || entry.find("encoding") != nullptr;
  return alone || has_word(".srt .vtt .ass .ssa", extension_of(entry.text));
}

std::string event_of(const Node& map, Size picture) {
  expect_keys(map, std::array<std::string, 7>{"text", "from", "to", "at", "size", "font", "colour"});
  const auto time = [&](const char* key, double usual) {
    return map.find(key) != nullptr ? parsed(*map.find(key), parse_time) : usual;
  };
  const double from = time("from", 0);
  const double to = time("to", endless);
  if (to <= from) throw InputError(map.place, "this caption ends before it starts; make 'to' later than 'from'");
  std::string tags;
  if (const Node* at = map.find("at")) tags += placing_of(*at, picture);
  if (const Node* size = map.find("size")) tags += fmt::format("\\fs{:.1f}", caption_size * number_of(*size, 0.2, 10));
  if (const Node* font = map.find("font")) {
    if (text_of(*font).find_first_of("\\{}()\r\n") != std::string::npos)
      throw InputError(font->place, "a font's name has no brackets or backslashes; write it like DejaVu Serif");
    tags += "\\fn" + font->text;
  }
  if (const Node* colour = map.find("colour")) {
    const Srgb ink = colour_of(*colour);
    tags += "\\c" + ass_colour(ink) + "\\3c" + ass_colour(edge_colour_for(ink));
  }
  std::string_view text = text_of(required(map, "text", "{text: Hello, from: 1, to: 4}"));
  while (text.ends_with('\n')) text.remove_suffix(1);
  return ass_event(from, to, '{' + tags + '}' + ass_escaped(text));
}

}  // namespace

std::vector<std::string> caption_scripts(const Node& node, Size picture, std::vector<std::string>& warnings,
                                         CaptionDecoder decode) {
  // Titles and cues share one script, in which libass keeps them from printing over each other.
  std::string events;
  std::vector<std::string> scripts;
  std::size_t bytes = 0;
  const auto add = [&](const Node& entry) {
    if (!names_a_file(entry, &entry == &node)) {
      events += event_of(entry, picture);
      return;
    }
    if (entry.kind == Node::Kind::map) expect_keys(entry, std::array<std::string, 2>{"file", "encoding"});
    const Node& file =
        entry.kind == Node::Kind::map ? required(entry, "file", "{file: words.srt, encoding: gbk}") : entry;
    const Node* encoding = entry.find("encoding");
    const Path path = path_of(file);
    const std::string read = at_place(file.place, [&] {
      return read_captions(path, encoding != nullptr ? text_of(*encoding) : "", warnings, decode);
    });
    if ((bytes += read.size()) > 4 * max_input_bytes)
      throw InputError(entry.place, "the files of captions come to over 64 MiB; use fewer");
    (is_caption_script(path) ? scripts.emplace_back() : events) += read;
  };
  if (node.kind != Node::Kind::list) add(node);
  for (const auto& item : node.items) add(*item);
  if (!events.empty()) scripts.push_back(caption_script(picture, events));
  return scripts;
}

std::shared_ptr<const Subtitles> captions_of(const Node& node, const Video& video, std::vector<std::string>& warnings) {
  if (is_word(node, "none") || (node.kind == Node::Kind::list && node.items.empty())) return nullptr;
  const Rect area = video.text_area(video.size);
  const Size picture{std::max(1, area.width), std::max(1, area.height)};
  const std::vector<std::string> scripts = caption_scripts(node, picture, warnings);
  auto captions = at_place(node.place, [&] { return std::make_shared<const Subtitles>(scripts, picture); });
  for (const std::string& lack : captions->missing_fonts()) warnings.push_back(node.place.describe(lack));
  return captions;
}

}  // namespace mandelreel
