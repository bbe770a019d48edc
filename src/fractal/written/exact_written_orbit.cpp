#include "fractal/written/exact_written_orbit.h"

namespace mandelreel {
namespace {

ExactProgram exact_program_for(const Program& program, ExactWrittenOrbit::Detail detail, std::int64_t bits) {
  std::vector<NodeId> outputs = program.results;
  const auto add = [&](const auto& nodes) { outputs.insert(outputs.end(), nodes.begin(), nodes.end()); };
  for (const auto& slope : program.slopes) add(slope);
  if (detail != ExactWrittenOrbit::Detail::none) add(program.margins);
  if (detail == ExactWrittenOrbit::Detail::coefficients) add(program.shared.coefficients);
  return {program.graph, outputs, bits};
}

}  // namespace

StepSlopes StepSlopes::of(const Program& program, const ExactProgram& run, bool analytic) {
  const std::size_t count = program.variables.size();
  StepSlopes made{{count, count}, {count, 1}};
  for (std::size_t i = 0; i < program.slopes.size(); ++i) {
    const ComplexExp x = run[program.slopes[i][0]].value();
    const ComplexExp y = analytic ? x * ComplexExp(Complex{0, 1}) : run[program.slopes[i][1]].value();
    const std::int64_t unit = std::max(x.exponent, y.exponent);
    const std::size_t column = i % (count + 1);
    (column < count ? made.by_variables : made.by_c)
        .set(i / (count + 1), column % count, MatrixExp({x.narrow(unit), y.narrow(unit)}, unit));
  }
  return made;
}

ExactWrittenOrbit::ExactWrittenOrbit(const WrittenMap& map, const std::optional<State>& from, const Point& c,
                                     bool varies_z, std::int64_t bits, Detail detail)
    : map_(map), c_(c, bits), state_(from.value_or(State{})), d_(map.variables, 1), varies_z_(varies_z) {
  for (const Program& program : map.programs) programs_.push_back(exact_program_for(program, detail, bits));
  state_.variables.resize(map.variables, BigComplex(ComplexExp(), bits));
  for (BigComplex& variable : state_.variables) variable = variable.with_bits(bits);
  if (varies_z) d_.set(0, 0, MatrixExp(Matrix::identity()));
  if (from) return;
  run(map.start, start_.emplace(exact_program_for(map.start, detail, bits)));
}

void ExactWrittenOrbit::run(const Program& program, ExactProgram& exact) {
  exact.set(program.c, c_);
  for (std::size_t i = 0; i < map_.variables; ++i) exact.set(program.variables[i], state_.variables[i]);
  exact.run();
  for (std::size_t i = 0; i < map_.variables; ++i) state_.variables[i] = exact[program.results[i]];
  slopes_ = StepSlopes::of(program, exact, map_.analytic);
  d_ = varies_z_ ? slopes_.by_variables * d_ : slopes_.by_variables * d_ + slopes_.by_c;
}

const ExactProgram& ExactWrittenOrbit::step() {
  last_program_ = map_.of_phase[state_.phase];
  run(map_.programs[last_program_], programs_[last_program_]);
  state_.phase = (state_.phase + 1) % map_.of_phase.size();
  return programs_[last_program_];
}

ExactWrittenOrbit::Ending ExactWrittenOrbit::ending() const {
  const auto fails = [&](std::size_t which) {
    const BigComplex& margin = programs_[last_program_][map_.programs[last_program_].margins[which]];
    return !margin.is_finite() || margin.parts().re.mantissa < 0;
  };
  return !z().is_finite() || fails(0) ? Ending::escaped : fails(1) ? Ending::converged : Ending::none;
}

ExactWrittenOrbit orbit_of_pixel(const WrittenMap& map, const Formula& formula, const Point& pixel, std::int64_t bits) {
  if (!formula.is_julia()) return {map, std::nullopt, pixel, false, bits};
  return {map, ExactWrittenOrbit::State{{BigComplex(pixel, bits)}}, formula.constant, true, bits};
}

}  // namespace mandelreel
