#include "fractal/written/exact_written_orbit.h"

namespace mandelreel {
namespace {

ExactProgram exact_program_for(const Program& program, ExactWrittenOrbit::Detail detail, const BigComplex& c,
                               std::int64_t bits) {
  std::vector<NodeId> outputs = program.results;
  const auto add = [&](const auto& nodes) { outputs.insert(outputs.end(), nodes.begin(), nodes.end()); };
  for (const auto& slope : program.slopes) add(slope);
  if (detail != ExactWrittenOrbit::Detail::none) add(program.margins);
  if (detail == ExactWrittenOrbit::Detail::coefficients) add(program.shared.coefficients);
  ExactProgram exact(program.graph, outputs, bits);
  exact.set(program.c, c);
  return exact;
}

}  // namespace

StepSlopes StepSlopes::of(const Program& program, const ExactProgram& run, const WrittenMap& map) {
  const std::size_t count = map.continuous;
  StepSlopes made{{count, count}, {count, 1}};
  for (std::size_t i = 0; i < program.slopes.size(); ++i) {
    const ComplexExp x = run[program.slopes[i][0]].value();
    const ComplexExp y = map.analytic ? x * ComplexExp(Complex{0, 1}) : run[program.slopes[i][1]].value();
    const std::int64_t unit = std::max(x.exponent, y.exponent);
    const std::size_t column = i % (count + 1);
    (column < count ? made.by_variables : made.by_c)
        .set(i / (count + 1), column % count, MatrixExp({x.narrow(unit), y.narrow(unit)}, unit));
  }
  return made;
}

ExactWrittenOrbit::ExactWrittenOrbit(const WrittenMap& map, const std::optional<State>& from, const Point& c,
                                     bool varies_z, std::int64_t bits, Detail detail)
    : map_(map), state_(from.value_or(State{})), d_(map.continuous, 1), varies_z_(varies_z) {
  const BigComplex exact_c(c, bits);
  for (const Program& program : map.programs) programs_.push_back(exact_program_for(program, detail, exact_c, bits));
  state_.variables.resize(map.variables, BigComplex(ComplexExp(), bits));
  for (BigComplex& variable : state_.variables) variable = variable.with_bits(bits);
  if (varies_z) d_.set(0, 0, MatrixExp(Matrix::identity()));
  if (from) return;
  run(map.start, start_.emplace(exact_program_for(map.start, detail, exact_c, bits)));
}

void ExactWrittenOrbit::run(const Program& program, ExactProgram& exact) {
  for (std::size_t i = 0; i < map_.variables; ++i) exact.set(program.variables[i], state_.variables[i]);
  exact.run();
  for (std::size_t i = 0; i < map_.variables; ++i) state_.variables[i] = exact[program.results[i]];
  slopes_ = StepSlopes::of(program, exact, map_);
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
  if (has_overflowed() || fails(0)) return Ending::escaped;
  return fails(1) ? Ending::converged : fails(2) ? Ending::failed_condition : Ending::none;
}

bool ExactWrittenOrbit::has_overflowed() const {
  return !z().is_finite() || (map_.bailout >= WrittenFormula::no_bailout && z().value().exponent > 1023);
}

ExactWrittenOrbit orbit_of_pixel(const WrittenMap& map, const Formula& formula, const Point& pixel, std::int64_t bits) {
  if (!formula.is_julia()) return {map, std::nullopt, pixel, false, bits};
  return {map, ExactWrittenOrbit::State{{BigComplex(pixel, bits)}}, formula.constant, true, bits};
}

}  // namespace mandelreel
