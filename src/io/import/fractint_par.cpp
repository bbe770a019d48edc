// The syntax of .par files. fractint_entry.cpp says what an entry means.

#include "io/import/fractint_par.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "base/errors.h"
#include "base/text.h"
#include "base/text_encoding.h"
#include "io/import/numbers.h"

namespace mandelreel {
namespace {

constexpr std::size_t table_size = 256;
constexpr std::size_t most_listed = 400;

/// Whether the entry with this name holds parameters. Formulas and other kinds of entry may share the file.
bool is_parameters(const std::string& name) {
  return !name.empty() && name != "comment" &&
         std::ranges::none_of(words("frm: ifs: lsys: par:"),
                              [&](std::string_view kind) { return name.starts_with(kind); });
}

double six_bit_level(char letter) {
  const std::size_t level =
      std::string_view("0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ_`abcdefghijklmnopqrstuvwxyz").find(letter);
  if (level == std::string_view::npos) throw ValueError(quoted_text({&letter, 1}) + " is not a colour level");
  return static_cast<double>(level);
}

}  // namespace

ParFile ParFile::read(const Path& path) {
  std::string bytes = read_file(path);
  // DOS ended files with a control character, and mail left others in them.
  if (std::ranges::count(bytes, '\0') < std::ssize(bytes) / 4)
    std::ranges::replace_if(
        bytes, [](unsigned char byte) { return byte < ' ' && byte != '\n' && byte != '\r'; }, ' ');
  return {at_place({path.string()}, [&] { return decode_text(bytes).text; }), path};
}

ParFile::ParFile(std::string_view text, Path path) : path_(std::move(path)) {
  std::optional<Entry> open;
  int number = 0;
  for (const std::string_view whole_line : split(text, '\n')) {
    ++number;
    std::string_view line = trim(whole_line.substr(0, whole_line.find(';')));
    if (const std::size_t brace = line.find('{'); brace != std::string_view::npos) {
      const std::string_view head = line.substr(0, brace);
      open = Entry{std::string(head.substr(0, head.find_first_of(" \t("))), number};
      line.remove_prefix(brace + 1);
    }
    if (!open) continue;
    const std::size_t end = line.find('}');
    const bool continued = line.ends_with('\\');
    open->body.append(line.substr(0, std::min(end, line.size() - (continued ? 1 : 0)))).append(continued ? "" : " ");
    if (end == std::string_view::npos) continue;
    if (is_parameters(lower(open->name))) entries_.push_back(std::move(*open));
    open.reset();
  }
}

const ParFile::Entry& ParFile::find(std::string_view name) const {
  const Place place{path_.string()};
  if (entries_.empty()) throw InputError(place, "it has no entries; each is written like: name { type=mandel ... }");
  if (name.empty() && entries_.size() == 1) return entries_.front();
  const std::string wanted = lower(trim(name));
  const auto found = std::ranges::find(entries_, wanted, [](const Entry& entry) { return lower(entry.name); });
  if (found != entries_.end()) return *found;
  std::vector<std::string> names;
  for (const Entry& entry : std::span(entries_).first(std::min(entries_.size(), most_listed)))
    names.push_back(quoted_text(entry.name));
  throw InputError(
      place,
      fmt::format(
          "{}; choose one with --name, or in a scene with {{file, name}}. 'mandelreel preview' draws them.\n  {}{}",
          name.empty() ? fmt::format("it has {} entries", entries_.size()) : "it has no entry " + quoted_text(name),
          fmt::join(names, "\n  "),
          entries_.size() > most_listed ? fmt::format("\n  and {} more", entries_.size() - most_listed) : ""));
}

std::vector<Srgb> parse_par_colours(std::string_view text) {
  const bool eight_bits = text.find('#') != std::string_view::npos;
  std::vector<Srgb> levels;
  std::size_t between = 0;
  while (!text.empty() && levels.size() < table_size) {
    if (text[0] == '<') {
      const std::size_t close = text.find('>');
      if (close == std::string_view::npos || levels.empty())
        throw ValueError("a run like <20> needs a colour on each side");
      between = parse_whole(text.substr(1, close - 1), 0, table_size);
      text.remove_prefix(close + 1);
      continue;
    }
    const std::size_t length = text[0] == '#' ? 7 : 3;
    const std::optional<Srgb> hex = text[0] == '#' ? parse_colour(text.substr(0, length)) : std::nullopt;
    if (text.size() < length) throw ValueError("the last colour is cut short");
    const Srgb next = hex ? *hex * 255 : Srgb{six_bit_level(text[0]), six_bit_level(text[1]), six_bit_level(text[2])};
    const Srgb last = levels.empty() ? next : levels.back();
    for (std::size_t i = 1; i <= between + 1; ++i)
      levels.push_back(mix(last, next, static_cast<double>(i) / static_cast<double>(between + 1)));
    between = 0;
    text.remove_prefix(length);
  }
  levels.resize(table_size, {40, 40, 40});
  const auto widened = [&](double level) {
    return eight_bits ? std::round(level) : 4 * std::round(level) + std::floor(std::round(level) / 16);
  };
  for (Srgb& colour : levels) colour = srgb_bytes(widened(colour.x), widened(colour.y), widened(colour.z));
  return levels;
}

}  // namespace mandelreel
