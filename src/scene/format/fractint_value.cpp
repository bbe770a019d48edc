#include "scene/format/fractint_value.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "base/text.h"
#include "fractal/formula/fractint_syntax.h"
#include "io/import/fractint_frm.h"

namespace mandelreel {
namespace {

/// A formula's statements, and where they stand.
std::pair<std::string, Place> statements_in(const Node& value) {
  if (const Node* own = value.find("fractint")) {
    expect_keys(value, std::array<std::string, 2>{"fractint", "release"});
    return {text_of(*own), own->place};
  }
  expect_keys(value, std::array<std::string, 3>{"file", "name", "release"});
  const Node& file = *value.find("file");
  const Path path = path_of(file);
  const std::vector<FractintEntry> entries =
      formula_entries(at_place(file.place, [&] { return read_fractint_text(path); }), path);
  if (entries.empty() && extension_of(path) == ".par")
    throw InputError(
        file.place, "this file has no 'frm:' entries; to show one of its pictures, give it as a keyframe's 'location'");
  const Node* name = value.find("name");
  const FractintEntry& entry = chosen_entry(entries, name != nullptr ? text_of(*name) : "", path);
  return {entry.body, {path.string(), entry.line, 1}};
}

}  // namespace

bool read_fractint_formula(const Node& value, SceneBuilder& builder) {
  if (value.find("file") == nullptr && value.find("fractint") == nullptr) return false;
  const auto [statements, place] = statements_in(value);
  const Node* given = value.find("release");
  const int release =
      given != nullptr
          ? static_cast<int>(whole_of(*given, FractintSource::earliest_release, FractintSource::latest_release))
          : FractintSource::latest_release;
  builder.written = at_place(
      place, [&, &text = statements] { return parse_fractint_formula(text, release, builder.given_functions); });
  // The formula's own parameters come first and in its order, so that it has one id however a scene lists them.
  std::vector<std::string>& names = builder.written->parameter_names;
  auto& values = builder.given_parameters;
  const auto name_of = [](const auto& each) { return each.first; };
  for (const std::string& name : names) {
    if (std::ranges::count(values, name, name_of) == 0) values.emplace_back(name, fractint_default(name));
  }
  std::ranges::stable_sort(values, {}, [&](const auto& each) { return std::ranges::find(names, each.first); });
  names.clear();
  std::ranges::transform(values, std::back_inserter(names), name_of);
  return true;
}

void read_functions(const Node& value, const Key& /*key*/, SceneBuilder& builder) {
  if (value.items.size() > 4)
    throw InputError(value.place, "a formula has the four functions fn1 to fn4; give at most four");
  const auto add = [&](const Node& name) {
    builder.given_functions.emplace_back(word_for(fractint_function_names, choice_of(name, fractint_function_names)));
  };
  builder.given_functions.clear();
  if (value.kind != Node::Kind::list) add(value);
  for (const auto& item : value.items) add(*item);
}

std::string write_functions(const SceneBuilder& values, const Key& /*key*/) {
  const auto* written = values.shot.fractal.as<Written>();
  if (written == nullptr) return "";
  const std::optional<FractintSource>& source = written->formula->fractint;
  return source && !source->functions.empty() ? fmt::format("[{}]", fmt::join(source->functions, ", ")) : "";
}

std::string fractint_text(const FractintSource& source) {
  Entries entries{{"fractint", yaml_quoted(replace_all(replace_all(source.text, ",", ", "), ":", ": "))}};
  if (source.release != FractintSource::latest_release) entries.emplace_back("release", std::to_string(source.release));
  return in_braces(entries);
}

}  // namespace mandelreel
