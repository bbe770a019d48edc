#include <fmt/core.h>
#include <toml++/toml.h>

#include <utility>

#include "base/text.h"
#include "imports/entries.h"
#include "imports/location.h"
#include "imports/step_builder.h"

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

Step step_of_opcodes(std::string_view text) {
  constexpr std::array<std::pair<std::string_view, Reflection>, 4> reflections{
      {{"absx", {.abs_x = true}}, {"absy", {.abs_y = true}}, {"negx", {.neg_x = true}}, {"negy", {.neg_y = true}}}};
  StepBuilder builder;
  int stored = 1;  // The power of the remembered value, or 0 if z has been reflected since.
  bool added = false;
  for (const std::string_view opcode : words(text)) {
    const auto* reflection = std::ranges::find(reflections, opcode, [](const auto& entry) { return entry.first; });
    if (std::exchange(added, opcode == "add")) StepBuilder::refuse("another formula, which goes on after adding c,");
    if (reflection != reflections.end()) {
      builder.reflect(reflection->second);
      stored = 0;
    } else if (opcode == "store") {
      stored = builder.power();
    } else if (opcode == "sqr" || (opcode == "mul" && stored > 0)) {
      builder.raise_to(builder.power() + (opcode == "sqr" ? builder.power() : stored));
    } else if (!added) {
      StepBuilder::refuse(opcode == "mul" ? "another formula, which multiplies z by its reflection,"
                                          : "another formula, with the opcode " + quoted_text(opcode) + ',');
    }
  }
  return builder.step();
}

/// Of one `[[formula]]` block.
Step step_of(const Entries& entries, const std::string& block) {
  if (const Entries::Entry* opcodes = entries.find(block + ".opcodes");
      opcodes != nullptr && !words(opcodes->value).empty())
    return entries.read(block + ".opcodes", step_of_opcodes);
  const auto flag = [&](const char* key) { return entries.number(block + key, "0") != 0; };
  StepBuilder builder;
  builder.reflect({flag(".abs_x"), flag(".abs_y"), flag(".neg_x"), flag(".neg_y")});
  builder.raise_to(static_cast<int>(entries.whole(block + ".power", "2", 2, Formula::max_power)));
  return builder.step();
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
  std::vector<Step> steps;
  while (const Entries::Entry* block = entries.find(fmt::format("formula.{}", steps.size()))) {
    if (steps.size() == Formula::max_steps)
      at_place(block->place, [] { StepBuilder::refuse(fmt::format("a hybrid of over {} steps", Formula::max_steps)); });
    steps.push_back(step_of(entries, fmt::format("formula.{}", steps.size())));
  }
  if (!steps.empty()) location.formula.set_steps(steps);
  // Its stretch is in hundredths of a doubling, and comes before its rotation.
  const double angle = entries.number("transform.stretch_angle", "0", -1e9, 1e9) +
                       (location.flip ? location.rotation : -location.rotation);
  location.stretch = entries.read(
      "transform.stretch_amount",
      [&](std::string_view amount) { return covering_more(std::exp2(parse_number(amount, -1e5, 1e5) / 100), angle); },
      "0");
  if (entries.number("transform.exponential_map", "0") != 0)
    location.warnings.push_back(file + ": its exponential map is shown as an ordinary view");
  if (entries.find("colour.shader") != nullptr)
    location.colour_warnings.push_back(file +
                                       ": its shader colouring cannot be reproduced; a built-in palette is used");
  return location;
}

}  // namespace mandelreel
