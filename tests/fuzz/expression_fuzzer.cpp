#include "colour/material/colour_program.h"
#include "fractal/written/exact_written_orbit.h"

using namespace mandelreel;

extern "C" int LLVMFuzzerTestOneInput(const char* data, std::size_t size) {  // NOLINT(readability-identifier-naming)
  try {
    const auto formula = std::make_shared<WrittenFormula>();
    formula->steps = {std::make_shared<const Expression>(parse_expression({data, size}, formula->vocabulary(true)))};
    const WrittenMap map({formula, {}});
    const BigComplex z(ComplexExp(Complex{0.3, 0.4}), 64);
    ExactWrittenOrbit(map, ExactWrittenOrbit::State{{z}}, z.point(), false, 64).step();
  } catch (const InputError&) {
    try {
      const ColourProgram program(parse_expression({data, size}, ColourProgram::vocabulary()));
    } catch (const InputError&) {
      return 0;
    }
  }
  return 0;
}
