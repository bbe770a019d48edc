#include <fmt/format.h>

#include <utility>

#include "base/text.h"
#include "io/import/step_builder.h"
#include "io/import/toml_locations.h"

namespace mandelreel {
namespace {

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

/// The step that one `[[formula]]` block describes.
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

Location fraktaler3_location(const Entries& entries, const std::string& file) {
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
  if (!steps.empty()) location.formula.rule = rule_of(steps);
  // Fraktaler 3's stretch is in hundredths of a doubling, and comes before its rotation.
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
