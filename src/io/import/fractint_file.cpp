#include "io/import/fractint_file.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "base/errors.h"
#include "base/text.h"
#include "base/text_encoding.h"

namespace mandelreel {

std::string read_fractint_text(const Path& path) {
  std::string bytes = read_file(path);
  // DOS ended files with a control character, and mail left others in them.
  if (std::ranges::count(bytes, '\0') < std::ssize(bytes) / 4)
    std::ranges::replace_if(
        bytes, [](unsigned char byte) { return byte < ' ' && byte != '\n' && byte != '\r'; }, ' ');
  // Web pages and mail programs turn spaces into no-break spaces.
  return replace_all(at_place({path.string()}, [&] { return decode_text(bytes).text; }), "\u00a0", " ");
}

std::vector<FractintEntry> fractint_entries(std::string_view text) {
  std::vector<FractintEntry> entries;
  std::optional<FractintEntry> open;
  int number = 0;
  for (const std::string_view whole_line : split(text, '\n')) {
    ++number;
    std::string_view line = trim(whole_line.substr(0, whole_line.find(';')));
    if (const std::size_t brace = line.find('{'); brace != std::string_view::npos) {
      const std::string_view head = line.substr(0, brace);
      open = FractintEntry{std::string(head.substr(0, head.find_first_of(" \t("))), number};
      line.remove_prefix(brace + 1);
    }
    if (!open) continue;
    const std::size_t end = line.find('}');
    const bool continued = line.ends_with('\\');
    open->body.append(line.substr(0, std::min(end, line.size() - (continued ? 1 : 0)))).append(continued ? "" : "\n");
    if (end == std::string_view::npos) continue;
    if (!open->name.empty() && lower(open->name) != "comment") entries.push_back(std::move(*open));
    open.reset();
  }
  return entries;
}

const FractintEntry* entry_named(const std::vector<FractintEntry>& entries, std::string_view name) {
  const std::string wanted = lower(trim(name));
  const auto found = std::ranges::find_if(entries, [&](const FractintEntry& entry) {
    return entry.name.size() == wanted.size() && lower(entry.name) == wanted;
  });
  return found != entries.end() ? &*found : nullptr;
}

const FractintEntry& chosen_entry(const std::vector<FractintEntry>& entries, std::string_view name, const Path& file) {
  constexpr std::size_t most_listed = 400;
  const Place place{file.string()};
  if (entries.empty())
    throw InputError(place,
                     fmt::format("it has no entries; each is written like: name {{ {} }}",
                                 extension_of(file) == ".frm" ? "z = 0: z = z*z + pixel, |z| < 4" : "type=mandel ..."));
  if (name.empty() && entries.size() == 1) return entries.front();
  if (const FractintEntry* found = entry_named(entries, name)) return *found;
  std::vector<std::string> names;
  for (const FractintEntry& entry : std::span(entries).first(std::min(entries.size(), most_listed)))
    names.push_back(quoted_text(entry.name));
  throw InputError(
      place,
      fmt::format(
          "{}; choose one with --name, or in a scene with {{file, name}}. 'mandelreel preview' draws them.\n  {}{}",
          name.empty() ? fmt::format("it has {} entries", entries.size()) : "it has no entry " + quoted_text(name),
          fmt::join(names, "\n  "),
          entries.size() > most_listed ? fmt::format("\n  and {} more", entries.size() - most_listed) : ""));
}

}  // namespace mandelreel
