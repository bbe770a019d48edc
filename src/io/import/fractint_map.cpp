#include <algorithm>
#include <array>
#include <charconv>

#include "base/errors.h"
#include "base/text.h"
#include "io/import/palette_files.h"

namespace mandelreel {
namespace {

/// The line's first three numbers, if it starts with three. What follows them is a comment.
std::optional<Srgb> colour_on(std::string_view line) {
  const std::vector<std::string_view> parts = words(line, " \t,;");
  std::array<int, 3> levels{};
  if (parts.size() < levels.size()) return std::nullopt;
  for (std::size_t i = 0; i < levels.size(); ++i) {
    const auto [end, error] = std::from_chars(parts[i].begin(), parts[i].end(), levels[i]);
    if (error != std::errc{} || (i < 2 && end != parts[i].end())) return std::nullopt;
    // Fractint keeps the low byte.
    levels[i] &= 255;
  }
  return srgb_bytes(levels[0], levels[1], levels[2]);
}

}  // namespace

Palette parse_fractint_map(std::string_view text, const PaletteSource& source) {
  std::vector<Srgb> colours;
  Place place{source.file, 0, 1};
  int unread_line = 0;
  for (const std::string_view whole_line : split(text, '\n')) {
    const std::string_view line = trim(whole_line);
    ++place.line;
    if (line.empty() || line.starts_with('#') || line.starts_with(';')) continue;
    const std::optional<Srgb> colour = at_place(place, [&] { return colour_on(line); });
    if (!colour && !colours.empty() && unread_line == 0) unread_line = place.line;
    if (!colour || colours.size() == Palette::max_stops) continue;
    // Junk may end a file, but in the middle it is a damaged colour.
    if (unread_line != 0)
      source.warnings.push_back(
          Place{source.file, unread_line, 1}.describe("this line is not 'red green blue', and is left out"));
    unread_line = 0;
    colours.push_back(*colour);
  }
  if (colours.empty())
    throw InputError({source.file}, "it has no colours; write one 'red green blue' line for each, from 0 to 255");
  return Palette::evenly(colours, Blend::rgb);
}

}  // namespace mandelreel
