#include "scene/format/written_value.h"

#include <fmt/format.h>

#include "base/text.h"
#include "fractal/formula/named_steps.h"
#include "fractal/written/critical_point.h"
#include "io/import/numbers.h"
#include "scene/format/formula_value.h"
#include "scene/format/key_codecs.h"

namespace mandelreel {

namespace {

struct NamedFormula {
  std::string_view name;
  std::string_view step;
  std::string_view keys;  ///< The keys of `fractal` that the name implies, as YAML.
  Complex home;
  double zoom;
  std::string_view colouring{};
};

// clang-format off
constexpr std::array named_formulas{
    NamedFormula{"nova", "z - (z^3 - 1)/(3*z^2) + c", "{start: 1, converge: 1e-6}", {-0.35, 0}, 2},
    NamedFormula{"magnet", "((z^2 + c - 1)/(2*z + c - 2))^2", "{bailout: 1000, converge: 1e-6}", {1.3, 0}, 0.8},
    NamedFormula{"phoenix", "z^2 + c + k*previous", "{parameters: {k: -0.5}, julia: true, constant: [0.5667, 0]}", {0, 0}, 1.4},
    NamedFormula{"lambda", "c*z*(1 - z)", "{start: 0.5}", {1, 0}, 1},
    NamedFormula{"newton", "z - (z^3 - 1)/(3*z^2)", "{julia: true, converge: 1e-6}", {0, 0}, 1.3, R"(
method: root
palette: ["#e8452c", "#f4b82e", "#1ea896", "#2a9ad8", "#4a4ad0", "#c040a0"]
layers: [{palette: ["#303030", "#808080", "#c8c8c8", "#808080"], pace: 2, mode: overlay, opacity: 0.8}]
)"},
};
// clang-format on

const NamedFormula* named_formula(const Node& node) {
  const auto* found =
      std::ranges::find_if(named_formulas, [&](const NamedFormula& each) { return is_word(node, each.name); });
  return found != named_formulas.end() ? found : nullptr;
}

std::string reflected_text(const Reflection& reflection, const std::string& value) {
  if (reflection == Reflection{}) return value;
  if (reflection == Reflection{.abs_x = true, .abs_y = true}) return "abs(" + value + ')';
  const auto part = [&](std::string_view which, bool folds, bool negates) {
    return fmt::format("{}{}({}({}))", negates ? "-" : "", folds ? "abs" : "", which, value);
  };
  return fmt::format("({} + i*{})", part("re", reflection.abs_x, reflection.neg_x),
                     part("im", reflection.abs_y, reflection.neg_y));
}

std::shared_ptr<const Expression> step_expression(const Step& step, const WrittenFormula& written) {
  const std::string text =
      reflected_text(step.after, fmt::format("{}^{}", reflected_text(step.before, "z"), step.power)) + " + c";
  return std::make_shared<const Expression>(parse_expression(text, written.vocabulary(true)));
}

/// The expression of a hybrid's entry, or null if it names a step.
const Node* expression_in(const Node& entry) {
  if (const Node* written = entry.find("formula")) {
    expect_keys(entry, std::array<std::string, 2>{"formula", "repeat"});
    return written;
  }
  return entry.kind == Node::Kind::scalar && !is_step_name(entry.text) ? &entry : nullptr;
}

std::shared_ptr<const Expression> entry_expression(const Node& node, const WrittenFormula& written) {
  if (const NamedFormula* named = named_formula(node))
    throw InputError(node.place,
                     fmt::format("{} has settings of its own, so it cannot be in a hybrid; write its step, {}",
                                 named->name, named->step));
  try {
    return std::make_shared<const Expression>(expression_of(node, written.vocabulary(true)));
  } catch (const InputError&) {
    if (!looks_like_a_name(node)) throw;
    throw InputError(node.place, fmt::format("{} is not a formula; {}", quoted_text(node.text),
                                             suggest(node.text, formula_names())));
  }
}

WrittenFormula& begin_written(SceneBuilder& builder) {
  WrittenFormula& written = builder.written.emplace();
  for (const auto& [name, value] : builder.given_parameters) written.parameter_names.push_back(name);
  const std::vector<std::string> taken = written.vocabulary(true).variables;
  std::ranges::copy_if(builder.assigned_names, std::back_inserter(written.variable_names),
                       [&](const std::string& name) { return std::ranges::count(taken, name) == 0; });
  return written;
}

/// The formula so far, as a written one that is about to be changed.
WrittenFormula& changed_formula(SceneBuilder& builder) {
  if (!builder.written) {
    const Formula formula = builder.shot.fractal.formula();
    WrittenFormula& written = begin_written(builder);
    written.home = home_of(formula);
    const std::vector<Step> steps = formula.steps();
    for (std::size_t i = 0; i < steps.size(); ++i)
      written.steps.push_back(i > 0 && steps[i] == steps[i - 1] ? written.steps.back()
                                                                : step_expression(steps[i], written));
  }
  builder.written->name.clear();
  return *builder.written;
}

Point parameter_of(const Node& node) {
  const auto part = [](const Node& value) { return parsed(value, parse_decimal); };
  // Unlike a coordinate, a parameter may be large.
  if (node.items.size() == 2) return {part(*node.items[0]), part(*node.items[1])};
  const bool is_real = node.kind == Node::Kind::scalar && node.text.find_first_of("ij,") == std::string::npos;
  if (!is_real && node.text.find_first_of("*/") != std::string::npos)
    throw InputError(node.place,
                     "a parameter's value is a number, as in 1.047 or [0, 1]; write the expression into the formula");
  return is_real ? Point{part(node), {}} : point_of(node);
}

void expect_parameters(const Node& value) {
  if (value.kind != Node::Kind::map)
    throw InputError(value.place, "names with their values belong here, as in {k: [1, 0], p: 2.5}");
}

void read_named(const NamedFormula& named, SceneBuilder& builder) {
  const Node keys = parse_yaml(std::string(named.keys), std::string(named.name));
  const auto given = builder.given_parameters;
  if (const Node* parameters = keys.find("parameters")) {
    for (const Node::Entry& entry : parameters->entries) {
      if (std::ranges::count(given, entry.key, [](const auto& each) { return each.first; }) == 0)
        builder.given_parameters.emplace_back(entry.key, parameter_of(*entry.value));
    }
  }
  WrittenFormula& written = begin_written(builder);
  written.steps = {std::make_shared<const Expression>(parse_expression(named.step, written.vocabulary(true)))};
  for (const Key& key : fractal_section().keys) {
    if (const Node* value = keys.find(key.name); value != nullptr && key.name != "parameters")
      key.codec.read(*value, key, builder);
  }
  written.name = given.empty() ? named.name : "";
  written.home = {Decimal(FloatExp(named.home.re), 3), Decimal(FloatExp(named.home.im), 3)};
  written.home_zoom = named.zoom;
  builder.formula_colouring = named.colouring;
}

/// Null unless the fractal's formula is a written one.
const WrittenFormula* written_formula(const SceneBuilder& values) {
  const auto* written = values.shot.fractal.as<Written>();
  return written != nullptr ? written->formula.get() : nullptr;
}

std::string parameters_text(const SceneBuilder& values, const std::vector<Point>& parameters) {
  Entries entries;
  for (const Point& value : parameters)
    entries.emplace_back(written_formula(values)->parameter_names[entries.size()], point_text(value));
  return entries.empty() ? "" : in_braces(entries);
}

/// Warns of whatever a `fractal` section gives that its written formula does not use, or may not mean.
void warn_of_keys(const Node& section, const Written& settled, SceneBuilder& builder) {
  const WrittenFormula& written = *settled.formula;
  const auto warn = [&](const Place& place, const std::string& what) {
    builder.warnings.push_back(place.describe(what));
  };
  const Node* formula = section.find("formula");
  if (const Node* given = section.find("power");
      given != nullptr && formula != nullptr && builder.power != settled.degree &&
      (written.fractint || (formula->kind == Node::Kind::scalar && !is_step_name(formula->text))))
    warn(given->place, "a written formula has its own power, so this is not used");
  for (const auto& [key, expression] : {std::pair{"start", written.start}, {"while", written.condition}}) {
    if (const Node* given = section.find(key); given != nullptr && expression)
      warn_of_ambiguities(*expression, given->place, builder.warnings);
  }
  for (std::size_t i = 0; formula != nullptr && i < written.steps.size(); ++i) {
    if (i == 0 || written.steps[i] != written.steps[i - 1])
      warn_of_ambiguities(*written.steps[i], formula->place, builder.warnings);
  }
  const Node* parameters = section.find("parameters");
  for (const Node::Entry& entry :
       parameters != nullptr ? std::span(parameters->entries) : std::span<const Node::Entry>()) {
    if (!written.uses(entry.key)) warn(entry.place, fmt::format("the formula does not use '{}'", entry.key));
  }
  if (const std::size_t used = written.fractint ? written.fractint->functions.size() : 4;
      used < builder.given_functions.size())
    warn(section.find("functions")->place, fmt::format("the formula does not use fn{}", used + 1));
}

}  // namespace

bool is_formula_key(std::string_view key) {
  return has_word("formula power julia", key) || has_word(written_key_names, key);
}

void note_assigned_names(const Node& section, SceneBuilder& builder) {
  const auto note = [&](const Node* value) {
    for (const std::string& name : assigned_names(value != nullptr ? value->text : "")) {
      if (std::ranges::count(builder.assigned_names, name) == 0) builder.assigned_names.push_back(name);
    }
  };
  note(section.find("start"));
  const Node* formula = section.find("formula");
  if (formula == nullptr) return;
  for (const auto& [entry, repeats] : entries_of(*formula)) note(expression_in(*entry));
}

std::vector<std::string> formula_names() {
  std::vector<std::string> names = step_names();
  for (const NamedFormula& named : named_formulas) names.emplace_back(named.name);
  return names;
}

bool is_step_name(std::string_view text) {
  return std::ranges::count(step_names(), replace_all(replace_all(lower(trim(text)), "_", "-"), " ", "-")) > 0;
}

bool read_written_formula(const Node& value, SceneBuilder& builder) {
  if (const NamedFormula* named = named_formula(value)) {
    read_named(*named, builder);
    return true;
  }
  const auto entries = entries_of(value);
  if (std::ranges::none_of(entries, [](const auto& entry) { return expression_in(*entry.first) != nullptr; }))
    return false;
  WrittenFormula& written = begin_written(builder);
  for (const auto& [entry, repeats] : entries) {
    const Node* expression = expression_in(*entry);
    written.steps.insert(written.steps.end(), repeats,
                         expression != nullptr ? entry_expression(*expression, written)
                                               : step_expression(step_of(*entry, builder.power), written));
  }
  return true;
}

void read_parameters(const Node& value, const Key& /*key*/, SceneBuilder& builder) {
  expect_parameters(value);
  builder.given_parameters.clear();
  for (const Node::Entry& entry : value.entries) {
    const std::string& name = entry.key;
    if (name.empty() || name.find_first_not_of("abcdefghijklmnopqrstuvwxyz_0123456789") != std::string::npos ||
        name[0] <= '9')
      throw InputError(entry.place, "a parameter's name is a letter, and then letters, digits or _; rename it");
    if (WrittenFormula::is_reserved(name))
      throw InputError(entry.place, fmt::format("'{}' has a meaning in formulas already; rename the parameter", name));
    if (builder.given_parameters.size() == WrittenFormula::max_parameters)
      throw InputError(entry.place, fmt::format("a formula has at most {} parameters; write some as numbers",
                                                WrittenFormula::max_parameters));
    builder.given_parameters.emplace_back(name, parameter_of(*entry.value));
  }
}

void read_start(const Node& value, const Key& /*key*/, SceneBuilder& builder) {
  WrittenFormula& written = changed_formula(builder);
  if (builder.shot.fractal.family == Family::julia)
    throw InputError(value.place, "in a Julia set the pixel is the first z; remove 'start', or 'julia'");
  Node text = value;
  if (value.kind != Node::Kind::scalar) {
    const Point point = point_of(value);
    text = {.kind = Node::Kind::scalar,
            .place = value.place,
            .text = fmt::format("{} + i*({})", point.re.text(), point.im.text())};
  }
  written.start = std::make_shared<const Expression>(expression_of(text, written.vocabulary(false)));
}

void read_condition(const Node& value, const Key& /*key*/, SceneBuilder& builder) {
  WrittenFormula& written = changed_formula(builder);
  Vocabulary known = written.vocabulary(true);
  std::erase(known.variables, "previous");
  known.assignable.clear();
  written.condition = std::make_shared<const Expression>(expression_of(value, known));
}

void read_bailout(const Node& value, const Key& /*key*/, SceneBuilder& builder) {
  changed_formula(builder).given_bailout = number_of(value, 1e-3, WrittenFormula::max_bailout);
}
void read_converge(const Node& value, const Key& /*key*/, SceneBuilder& builder) {
  changed_formula(builder).converge = is_word(value, "never") || is_word(value, "0") ? 0 : number_of(value, 1e-12, 1);
}

void settle_written_formula(const Node* section, SceneBuilder& builder) {
  const Node* parameters = section != nullptr ? section->find("parameters") : nullptr;
  Fractal& fractal = builder.shot.fractal;
  if (fractal.as<Buddhabrot>() != nullptr) return;
  if (parameters != nullptr && !builder.written)
    throw InputError(parameters->place,
                     "only a written formula has parameters; write one, as in 'formula: z^2 + k*z + c'");
  if (const Node* functions = section != nullptr ? section->find("functions") : nullptr;
      !builder.given_functions.empty() && functions != nullptr && !(builder.written && builder.written->fractint))
    throw InputError(functions->place,
                     "only a formula of Fractint's has fn1 to fn4; write the functions into the formula");
  if (!builder.written || section == nullptr) return;
  const Node* formula = section->find("formula");
  if (section->find("julia") != nullptr || section->find("constant") != nullptr) builder.written->name.clear();
  Written settled{std::make_shared<const WrittenFormula>(*builder.written), {}};
  for (const auto& [name, value] : builder.given_parameters) settled.parameters.push_back(value);
  const WrittenFormula& written = *builder.written;
  settled =
      at_place(formula != nullptr ? formula->place : section->place, [&] { return analysed(settled, fractal.family); });
  warn_of_keys(*section, settled, builder);
  fractal.kind = settled;
  builder.key.parameters = settled.parameters;
  builder.key.view.centre = written.home;
  builder.key.exact_zoom = Decimal(FloatExp(written.home_zoom), 3);
  if (!builder.formula_colouring.empty())
    read_keys(parse_yaml(std::string(builder.formula_colouring), "the formula's colouring"), colouring_section(),
              builder);
  builder.own_layers = false;
}

void read_keyframe_parameters(const Node& value, const Key& /*key*/, SceneBuilder& builder) {
  expect_parameters(value);
  const auto* written = builder.shot.fractal.as<Written>();
  if (written == nullptr || written->parameters.empty())
    throw InputError(value.place,
                     "the formula has no parameters; name them under 'fractal:', and use them in its formula");
  const std::vector<std::string>& names = written->formula->parameter_names;
  expect_keys(value, names);
  for (const Node::Entry& entry : value.entries)
    builder.key.parameters[static_cast<std::size_t>(std::ranges::find(names, entry.key) - names.begin())] =
        parameter_of(*entry.value);
  // A whole exponent takes more operations.
  at_place(value.place, [&] {
    return WrittenMap({written->formula, builder.key.parameters}, builder.shot.fractal.family == Family::julia);
  });
}

std::string write_parameters(const SceneBuilder& values, const Key& /*key*/) {
  return parameters_text(values, values.shot.fractal.formula().parameters());
}

std::string write_keyframe_parameters(const SceneBuilder& values, const Key& /*key*/) {
  return parameters_text(values, values.key.parameters);
}

std::string write_start(const SceneBuilder& values, const Key& /*key*/) {
  const WrittenFormula* formula = written_formula(values);
  return formula != nullptr && formula->start ? yaml_quoted(formula->start->text) : "";
}

std::string write_condition(const SceneBuilder& values, const Key& /*key*/) {
  const WrittenFormula* formula = written_formula(values);
  // The condition of a formula in Fractint's syntax has no text of its own.
  return formula != nullptr && formula->condition && !formula->condition->text.empty()
             ? yaml_quoted(formula->condition->text)
             : "";
}

std::string write_bailout(const SceneBuilder& values, const Key& /*key*/) {
  const WrittenFormula* formula = written_formula(values);
  return formula != nullptr && formula->given_bailout ? number_text(formula->bailout()) : "";
}

std::string write_converge(const SceneBuilder& values, const Key& /*key*/) {
  const WrittenFormula* formula = written_formula(values);
  return formula != nullptr && formula->converge > 0 ? number_text(formula->converge) : "";
}

}  // namespace mandelreel
