#include "fractal/formula/written_formula.h"

#include "base/digest.h"

namespace mandelreel {

std::uint64_t WrittenFormula::id() const {
  Digest digest;
  for (const std::string& parameter : parameter_names) digest.add(parameter);
  for (const auto& step : steps) digest.add(step->text);
  return digest.add(start ? start->text : "", bailout(), converge).value();
}

Vocabulary WrittenFormula::vocabulary(bool of_step) const {
  static constexpr auto functions = std::to_array<Vocabulary::Function>({{"exp"},
                                                                         {"log"},
                                                                         {"sqrt"},
                                                                         {"sin"},
                                                                         {"cos"},
                                                                         {"tan"},
                                                                         {"sinh"},
                                                                         {"cosh"},
                                                                         {"tanh"},
                                                                         {"conj"},
                                                                         {"re"},
                                                                         {"im"},
                                                                         {"cabs"},
                                                                         {"abs"}});
  Vocabulary known{{"c", "i", "pi"}, functions};
  if (of_step) known.variables.insert(known.variables.begin(), {"z", "previous"});
  known.variables.insert(known.variables.end(), parameter_names.begin(), parameter_names.end());
  return known;
}

}  // namespace mandelreel
