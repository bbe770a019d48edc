#include "fractal/formula/written_formula.h"

#include "base/digest.h"

namespace mandelreel {

std::uint64_t WrittenFormula::id() const {
  Digest digest;
  for (const std::string& parameter : parameter_names) digest.add(parameter);
  for (const auto& step : steps) digest.add(step->text);
  if (condition) digest.add("while", condition->text);
  if (fractint) {
    digest.add(fractint->text, fractint->release);
    for (const std::string& function : fractint->functions) digest.add(function);
  }
  return digest.add(start ? start->text : "", bailout(), converge).value();
}

bool WrittenFormula::has_statements() const {
  return condition || (start && start->has_statements()) ||
         std::ranges::any_of(steps, [](const auto& step) { return step->has_statements(); });
}

bool WrittenFormula::uses(std::string_view variable) const {
  const auto is_in = [&](const std::shared_ptr<const Expression>& part) { return part && part->uses(variable); };
  return is_in(start) || is_in(condition) || (fractint && is_in(fractint->initial)) ||
         std::ranges::any_of(steps, is_in);
}

namespace {

// clang-format off
constexpr auto formula_functions = std::to_array<Vocabulary::Function>({
    {"exp"}, {"log"}, {"sqrt"}, {"sin"}, {"cos"}, {"tan"}, {"sinh"}, {"cosh"}, {"tanh"}, {"conj"}, {"re"}, {"im"}, {"cabs"}, {"abs"},
    {"sqr"}, {"flip"}, {"cot"}, {"coth"}, {"asin"}, {"acos"}, {"atan"}, {"asinh"}, {"acosh"}, {"atanh"},
    {"norm"}, {"floor"}, {"ceil"}, {"round"}, {"trunc"}, {"if", 3}});
// clang-format on

/// How many of those a parameter may not be named after. Released scenes may have parameters named after the others.
constexpr std::size_t reserved_functions = 14;

}  // namespace

bool WrittenFormula::is_reserved(std::string_view name) {
  return std::ranges::count(WrittenFormula().vocabulary(true).variables, name) > 0 ||
         std::ranges::count(std::span(formula_functions).first(reserved_functions), name, &Vocabulary::Function::name) >
             0;
}

Vocabulary WrittenFormula::vocabulary(bool of_step) const {
  Vocabulary known{{"c", "i", "pi"}, formula_functions, ", or give it a value under fractal.parameters"};
  if (of_step) known.variables.insert(known.variables.begin(), {"z", "previous"});
  known.variables.insert(known.variables.end(), parameter_names.begin(), parameter_names.end());
  known.variables.insert(known.variables.end(), variable_names.begin(), variable_names.end());
  known.assignable = variable_names;
  known.assignable.insert(known.assignable.end(), {"z", "c"});
  return known;
}

}  // namespace mandelreel
