#include "colour/material/colour_program.h"
#include "fractal/formula/fractint_syntax.h"
#include "fractal/written/exact_written_orbit.h"

using namespace mandelreel;

namespace {

void take_a_step(const WrittenFormula& formula) {
  const Point value = Point{} + ComplexExp(Complex{0.3, 0.4});
  const WrittenMap map(
      {std::make_shared<const WrittenFormula>(formula), std::vector(formula.parameter_names.size(), value)});
  ExactWrittenOrbit(map, std::nullopt, value, false, 64).step();
}

void read_as_formula(std::string_view text) {
  WrittenFormula formula{.variable_names = assigned_names(text)};
  std::erase_if(formula.variable_names, WrittenFormula::is_reserved);
  formula.steps = {std::make_shared<const Expression>(parse_expression(text, formula.vocabulary(true)))};
  take_a_step(formula);
}

void read_as_fractints(std::string_view text) {
  take_a_step(parse_fractint_formula(text, FractintSource::latest_release, {}));
}

void read_as_colouring(std::string_view text) {
  const ColourProgram program(parse_expression(text, ColourProgram::vocabulary_for(text)));
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const char* data, std::size_t size) {  // NOLINT(readability-identifier-naming)
  for (const auto read : {read_as_formula, read_as_fractints, read_as_colouring}) {
    try {
      read({data, size});
    } catch (const InputError&) {
      continue;
    }
  }
  return 0;
}
