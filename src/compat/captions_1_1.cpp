#include "compat/captions_1_1.h"

#include <fmt/format.h>

#include "base/text.h"
#include "base/text_encoding.h"
#include "io/import/captions.h"
#include "io/import/numbers.h"
#include "scene/format/values.h"

namespace mandelreel::compat {

namespace {

/// A tag of more bytes than this is treated as text.
constexpr std::size_t longest_tag = 200;

std::string without_entities(std::string text) {
  for (const auto& [entity, letter] : {std::pair{"&lt;", "<"},
                                       {"&gt;", ">"},
                                       {"&nbsp;", "\u00a0"},
                                       {"&lrm;", "\u200e"},
                                       {"&rlm;", "\u200f"},
                                       {"&quot;", "\""},
                                       {"&#39;", "'"},
                                       {"&amp;", "&"}})
    text = replace_all(std::move(text), entity, letter);
  return text;
}

/// The ASS markup for a SubRip or WebVTT tag, or nothing if it is neither. A tag that only names a voice, a class or a
/// time gives an empty string.
std::optional<std::string> markup_of_tag(std::string_view tag) {
  const bool closes = tag.starts_with('/');
  const std::string_view rest = tag.substr(closes ? 1 : 0);
  const std::string name = lower(rest.substr(0, rest.find_first_of(" .")));
  if (name == "i" || name == "b" || name == "u") return fmt::format("{{\\{}{}}}", name, closes ? 0 : 1);
  if (name == "font") {
    const std::size_t hash = tag.find('#');
    const std::optional<Srgb> colour =
        hash != std::string_view::npos ? parse_colour(tag.substr(hash, 7)) : std::nullopt;
    if (!colour) return closes ? "{\\c}" : "";
    return fmt::format("{{\\c&H{}&}}", hex_colour({colour->z, colour->y, colour->x}).substr(1));
  }
  const bool is_time =
      name.find(':') != std::string::npos && name.find_first_not_of("0123456789:") == std::string::npos;
  return is_time || has_word("c v lang ruby rt", name) ? std::optional("") : std::nullopt;
}

std::string markup_of(std::string_view text) {
  std::string markup;
  // Subtitle editors write this one piece of SubStation's markup into SubRip files, to move a line.
  if (text.size() >= 6 && text.starts_with("{\\an") && text[4] >= '1' && text[4] <= '9' && text[5] == '}') {
    markup = text.substr(0, 6);
    text.remove_prefix(6);
  }
  while (!text.empty()) {
    const std::size_t close = text[0] == '<' ? text.substr(0, longest_tag).find('>') : std::string_view::npos;
    const std::optional<std::string> tag =
        close != std::string_view::npos ? markup_of_tag(text.substr(1, close - 1)) : std::nullopt;
    const std::string_view run = text.substr(0, tag ? close + 1 : text.find('<', 1));
    markup += tag ? *tag : ass_escaped(without_entities(std::string(run)));
    text.remove_prefix(run.size());
  }
  return markup;
}

bool is_timing(std::string_view line) {
  const std::string_view trimmed = trim(line);
  return trimmed.find("-->") != std::string_view::npos && trimmed[0] >= '0' && trimmed[0] <= '9';
}

bool is_number(std::string_view line) { return trim(line).find_first_not_of("0123456789") == std::string_view::npos; }

std::string events_1_1(std::string_view text, const std::string& file) {
  const std::vector<std::string_view> lines = split(text, '\n');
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
    std::string cue;
    // The blank line before the next cue's number is often left out.
    const auto starts_cue = [&](std::size_t k) {
      return is_timing(lines[k]) || (is_number(lines[k]) && k + 1 < lines.size() && is_timing(lines[k + 1]));
    };
    for (; i + 1 < lines.size() && !trim(lines[i + 1]).empty() && !starts_cue(i + 1); ++i)
      cue.append(cue.empty() ? "" : "\n").append(trim(lines[i + 1]));
    events += ass_event(from, to, markup_of(cue));
  }
  return events;
}

}  // namespace

std::optional<std::string> caption_script_1_1(const Film& film) {
  const Node* video = film.document && film.video.captions ? film.document->find("video") : nullptr;
  const Node* named = video != nullptr ? video->find("captions") : nullptr;
  if (named == nullptr || named->kind != Node::Kind::scalar) return std::nullopt;
  const Path path = path_of(*named);
  try {
    std::string script = decode_text(read_file(path)).text;
    if (!is_caption_script(path)) script = caption_script(film.video.captions->shape(), events_1_1(script, ""));
    return script != film.video.captions->script() ? std::optional(script) : std::nullopt;
  } catch (const InputError&) {
    return std::nullopt;
  }
}

}  // namespace mandelreel::compat
