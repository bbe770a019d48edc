#include "fractal/formula/written_formula.h"

#include "base/digest.h"

namespace mandelreel {

std::uint64_t WrittenFormula::id() const {
  Digest digest;
  for (const std::string& parameter : parameter_names) digest.add(parameter);
  for (const auto& step : steps) digest.add(step->text);
  return digest.add(start ? start->text : "", bailout(), converge).value();
}

namespace {

// clang-format off
constexpr auto formula_functions = std::to_array<Vocabulary::Function>({
    {"exp"}, {"log"}, {"sqrt"}, {"sin"}, {"cos"}, {"tan"}, {"sinh"}, {"cosh"}, {"tanh"}, {"conj"}, {"re"}, {"im"}, {"cabs"}, {"abs"},
    {"sqr"}, {"flip"}, {"cot"}, {"coth"}, {"asin"}, {"acos"}, {"atan"}, {"asinh"}, {"acosh"}, {"atanh"}});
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
  return known;
}

}  // namespace mandelreel
