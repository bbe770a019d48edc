#include "scene/format/formula_value.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "base/text.h"
#include "fractal/formula/named_steps.h"
#include "scene/format/fractint_value.h"

namespace mandelreel {
namespace {

constexpr std::string_view reflection_names = "abs-x abs-y neg-x neg-y";
constexpr std::array reflection_parts{&Reflection::abs_x, &Reflection::abs_y, &Reflection::neg_x, &Reflection::neg_y};

Reflection reflection_of(const Node* node) {
  Reflection reflection;
  if (node == nullptr) return reflection;
  if (node->kind != Node::Kind::list) reflection.*reflection_parts[choice_of(*node, reflection_names)] = true;
  for (const auto& item : node->items) reflection.*reflection_parts[choice_of(*item, reflection_names)] = true;
  return reflection;
}

std::string reflection_text(std::string_view key, const Reflection& reflection) {
  std::vector<std::string_view> names;
  for (std::size_t i = 0; i < reflection_parts.size(); ++i) {
    if (reflection.*reflection_parts[i]) names.push_back(words(reflection_names)[i]);
  }
  return fmt::format("{}: [{}]", key, fmt::join(names, ", "));
}

std::string written_text(const WrittenFormula& written) {
  if (written.fractint) return fractint_text(*written.fractint);
  std::vector<std::string> entries;
  for (auto run = written.steps.begin(); run != written.steps.end();) {
    const auto end = std::find_if(run, written.steps.end(), [&](const auto& step) { return step != *run; });
    entries.push_back(end - run > 1 ? fmt::format("{{formula: {}, repeat: {}}}", yaml_quoted((*run)->text), end - run)
                                    : yaml_quoted((*run)->text));
    run = end;
  }
  return entries.size() == 1 ? entries.front() : fmt::format("[{}]", fmt::join(entries, ", "));
}

std::string entry_text(const Step& step, int usual_power, std::size_t repeat) {
  const NamedStep* named = name_of(step);
  if (named != nullptr && step.power == usual_power && repeat == 1) return std::string(named->name);
  return '{' +
         (named != nullptr ? fmt::format("name: {}", named->name)
                           : reflection_text("before", step.before) + ", " + reflection_text("after", step.after)) +
         (step.power != usual_power ? fmt::format(", power: {}", step.power) : "") +
         (repeat > 1 ? fmt::format(", repeat: {}", repeat) : "") + '}';
}

}  // namespace

Step step_of(const Node& entry, int usual_power) {
  const auto named = [](const Node& name, int power) {
    return parsed(name, [&](std::string_view text) { return step_named(text, power); });
  };
  if (entry.kind != Node::Kind::map) return named(entry, usual_power);
  expect_keys(entry, std::array<std::string, 5>{"name", "power", "repeat", "before", "after"});
  const Node* own_power = entry.find("power");
  const int power = own_power != nullptr ? static_cast<int>(whole_of(*own_power, 2, Formula::max_power)) : usual_power;
  if (entry.find("before") == nullptr && entry.find("after") == nullptr)
    return named(required(entry, "name", "{name: burning-ship, power: 3, repeat: 2}"), power);
  if (const Node* name = entry.find("name"))
    throw InputError(name->place, "a name says what comes before and after the power; give one or the other");
  return {reflection_of(entry.find("before")), power, reflection_of(entry.find("after"))};
}

std::vector<std::pair<const Node*, std::size_t>> entries_of(const Node& node) {
  if (node.kind == Node::Kind::list && node.items.empty())
    throw InputError(node.place, "the list of steps is empty; write one like [burning-ship, mandelbrot]");
  if (node.items.size() > max_hybrid_entries)
    throw InputError(
        node.items[max_hybrid_entries]->place,
        fmt::format("a hybrid has at most {} entries; join like neighbours with {{name, repeat}}, or remove some",
                    max_hybrid_entries));
  std::vector<std::pair<const Node*, std::size_t>> entries;
  std::size_t steps = 0;
  for (std::size_t i = 0; i < std::max<std::size_t>(1, node.items.size()); ++i) {
    const Node& entry = node.items.empty() ? node : *node.items[i];
    const Node* repeat = entry.find("repeat");
    steps += entries.emplace_back(&entry, repeat != nullptr ? whole_of(*repeat, 1, Formula::max_steps) : 1).second;
    if (steps > Formula::max_steps)
      throw InputError(entry.place,
                       fmt::format("a hybrid has at most {} steps with its repeats; use fewer", Formula::max_steps));
  }
  return entries;
}

std::vector<Step> steps_of(const Node& node, int power) {
  std::vector<Step> steps;
  for (const auto& [entry, repeats] : entries_of(node)) steps.insert(steps.end(), repeats, step_of(*entry, power));
  return steps;
}

Stretch stretch_of(const Node& node) {
  const auto factor_of = [](const Node& value) {
    return number_of(value, 1 / Stretch::max_factor, Stretch::max_factor);
  };
  if (is_word(node, "none")) return {};
  if (node.kind != Node::Kind::map) return Stretch::by(factor_of(node), 0);
  expect_keys(node, std::array<std::string, 2>{"factor", "angle"});
  const Node* angle = node.find("angle");
  return Stretch::by(factor_of(required(node, "factor", "{factor: 4, angle: 30}")),
                     angle != nullptr ? number_of(*angle, -1e9, 1e9) : 0);
}

std::string formula_text(const Formula& formula) {
  if (const auto* written = formula.as<Written>()) return written_text(*written->formula);
  const std::vector<Step> steps = formula.steps();
  std::vector<std::string> entries;
  for (auto run = steps.begin(); run != steps.end();) {
    const auto end = std::find_if(run, steps.end(), [&](const Step& step) { return step != *run; });
    entries.push_back(entry_text(*run, formula.power(), static_cast<std::size_t>(end - run)));
    run = end;
  }
  if (entries.size() > max_hybrid_entries)
    throw InputError(
        fmt::format("this hybrid changes formula {} times in a round, and a scene can write {}; name the file as a "
                    "keyframe's location",
                    entries.size(), max_hybrid_entries));
  return steps.size() == 1 ? entries.front() : fmt::format("[{}]", fmt::join(entries, ", "));
}

std::string stretch_text(const Stretch& stretch) {
  return stretch.is_none() ? "none" : fmt::format("{{factor: {:.15g}, angle: {:.15g}}}", stretch.factor, stretch.angle);
}

}  // namespace mandelreel
