#include <fmt/core.h>
#include <toml++/toml.h>

#include "base/text.h"
#include "imports/entries.h"
#include "imports/location.h"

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
                     fmt::format("{}; save the file again from Fraktaler 3", error.description()));
  }
}

/// The power of one `[[formula]]` block, which must be z^power + c.
int power_of(const Entries& entries, const std::string& block) {
  const auto refuse = [&] {
    throw InputError(entries.find(block)->place,
                     "this is another formula than the Mandelbrot set's z^n + c; choose a Mandelbrot location");
  };
  for (const char* fold : {".abs_x", ".abs_y", ".neg_x", ".neg_y"}) {
    if (entries.number(block + fold, "0") != 0) refuse();
  }
  const Entries::Entry* opcodes = entries.find(block + ".opcodes");
  if (opcodes == nullptr || words(opcodes->value).empty())
    return static_cast<int>(entries.whole(block + ".power", "2", 2, Formula::max_power));
  int power = 1;
  int stored = 1;
  bool added = false;
  for (const std::string_view opcode : words(opcodes->value)) {
    if (added || (opcode != "store" && opcode != "sqr" && opcode != "mul" && opcode != "add")) refuse();
    if (opcode == "store") stored = power;
    power += opcode == "sqr" ? power : opcode == "mul" ? stored : 0;
    added = opcode == "add";
    if (power > Formula::max_power) refuse();
  }
  if (power < 2) refuse();
  return power;
}

}  // namespace

Location parse_f3_toml(std::string_view text, const std::string& file) {
  Entries entries(file);
  flatten(parse_toml(text, file), "", split(text, '\n'), entries);
  if (std::ranges::none_of(std::array{"location", "bailout", "program", "image", "transform"},
                           [&](const char* key) { return entries.find(key) != nullptr; })) {
    throw InputError({file}, "it has no [location]; use a file that Fraktaler 3 saved");
  }
  Location location;
  location.centre = {entries.read("location.real", parse_coordinate, "0"),
                     entries.read("location.imag", parse_coordinate, "0")};
  location.zoom = entries.read("location.zoom", parse_zoom, "1");
  location.iterations = entries.whole("bailout.iterations", "1024");
  location.flip = entries.number("transform.reflect", "0") != 0;
  location.rotation = 0 - entries.number("transform.rotate", "0", -1e9, 1e9);
  for (int i = 0; const Entries::Entry* block = entries.find(fmt::format("formula.{}", i)); ++i) {
    const int power = power_of(entries, fmt::format("formula.{}", i));
    if (i > 0 && power != location.formula.power)
      throw InputError(block->place, "this is a hybrid of two formulas; choose a Mandelbrot location");
    location.formula.power = power;
  }
  if (entries.number("transform.stretch_amount", "0") != 0)
    location.warnings.push_back(file +
                                ": its skew (stretch_amount) cannot be reproduced; the picture is not stretched");
  if (entries.number("transform.exponential_map", "0") != 0)
    location.warnings.push_back(file + ": its exponential map is shown as an ordinary view");
  if (entries.find("colour.shader") != nullptr)
    location.colour_warnings.push_back(file +
                                       ": its shader colouring cannot be reproduced; a built-in palette is used");
  return location;
}

}  // namespace mandelreel
