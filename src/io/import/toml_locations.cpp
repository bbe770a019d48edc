#include "io/import/toml_locations.h"

#include <fmt/format.h>
#include <toml++/toml.h>

#include "base/text.h"

namespace mandelreel {
namespace {

/// A number as it was typed, since a double would drop the digits of an unquoted coordinate.
std::string_view source_of(const toml::node& node, const std::vector<std::string_view>& lines) {
  const auto [begin, end, path] = node.source();
  if (begin.line < 1 || begin.line > lines.size() || begin.column < 1 || begin.column > lines[begin.line - 1].size())
    return "";
  return lines[begin.line - 1].substr(begin.column - 1, end.column - begin.column);
}

/// Adds every value under `node`, keyed like "location.real" and "formula.0.power".
void flatten(const toml::node& node, const std::string& key, const std::vector<std::string_view>& lines,
             Entries& entries) {
  const auto add = [&](std::string_view value) {
    entries.add(key, value, static_cast<int>(node.source().begin.line), static_cast<int>(node.source().begin.column));
  };
  if (std::ranges::count(key, '.') > 2) return;
  if (const toml::table* table = node.as_table()) {
    add("");
    for (const auto& [name, child] : *table)
      flatten(child, (key.empty() ? "" : key + '.') + lower(name.str()), lines, entries);
  } else if (const toml::array* array = node.as_array()) {
    for (std::size_t i = 0; i < array->size(); ++i) flatten((*array)[i], fmt::format("{}.{}", key, i), lines, entries);
  } else if (node.is_boolean()) {
    add(node.value_or(false) ? "1" : "0");
  } else {
    add(node.is_string() ? node.value_or(std::string_view()) : source_of(node, lines));
  }
}

toml::table parse_toml(std::string_view text, const std::string& file) {
  // The parser's depth is bounded for brackets, but not for the dots in one key.
  for (const std::string_view line : split(text, '\n')) {
    if (std::ranges::count(line.substr(0, line.find('#')), '.') > 1000)
      throw InputError({file}, "its keys are nested too deeply; check that it is the right file");
  }
  try {
    return toml::parse(text);
  } catch (const toml::parse_error& error) {
    const toml::source_position at = error.source().begin;
    throw InputError({file, static_cast<int>(at.line), static_cast<int>(at.column)},
                     fmt::format("{}; save the file again from the program that made it", error.description()));
  }
}

}  // namespace

Location parse_toml_location(std::string_view text, const std::string& file) {
  Entries entries(file);
  flatten(parse_toml(text, file), "", split(text, '\n'), entries);
  const auto has_any = [&](std::string_view keys) {
    return std::ranges::any_of(words(keys),
                               [&](std::string_view key) { return entries.find(std::string(key)) != nullptr; });
  };
  if (has_any("location bailout program image transform")) return fraktaler3_location(entries, file);
  if (has_any("real imag zoom")) return rust_fractal_location(entries, file);
  throw InputError(
      {file}, "it has no [location], and no real, imag or zoom; use a location that Fraktaler 3 or rust-fractal saved");
}

}  // namespace mandelreel
