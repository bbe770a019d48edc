#include "fractal/written/program.h"

#include <algorithm>
#include <cmath>

#include "fractal/written/compiler.h"
#include "fractal/written/exact_program.h"
#include "fractal/written/operations.h"
#include "fractal/written/translation.h"

namespace mandelreel {
namespace {

/// Whether a step takes every vast z nearer to 0, for values of c of several sizes and directions.
bool shrinks_vast_values(const Program& program) {
  constexpr std::int64_t bits = 128;
  constexpr double vast = 1e60;
  ExactProgram exact(program.graph, program.results, bits);
  for (int i = 0; i < 12; ++i) {
    for (const NodeId variable : program.variables) exact.set(variable, {ComplexExp(turn(10 + 67.0 * i) * vast), bits});
    exact.set(program.c, {ComplexExp(turn(20 + 90.0 * i) * std::pow(100, i % 3 - 1)), bits});
    exact.run();
    const BigComplex& next = exact[program.results.front()];
    if (!next.is_finite() || FloatExp(0.999 * vast) < abs(next.value())) return false;
  }
  return true;
}

/// Sets the margins by which a step misses the bailout and the test of convergence.
void add_margins(Program& program, const WrittenMap& map) {
  const Symbol z{&program.graph, program.variables.front()};
  const Symbol next = z.other(program.results.front());
  // Fifteen digits give back a decimal as it was typed.
  const auto squared = [&](double value) {
    return z.other(program.graph.power(program.graph.number({Decimal(FloatExp(value), 15), {}}), 2));
  };
  if (!map.returns_from_infinity && map.bailout < WrittenFormula::no_bailout && program.margins[0] == Graph::one) {
    const Symbol limit = squared(map.bailout);
    program.margins[0] = (limit - squared_modulus(next)).id;
  }
  if (map.converge > 0) {
    const Symbol limit = squared(map.converge);
    program.margins[1] = (squared_modulus(next - z) - limit).id;
  }
}

/// Notes in `map` what kinds of operation a program has.
void inspect(Program& program, WrittenMap& map) {
  const Graph& graph = program.graph;
  for (const NodeId id : graph.continuous_closure(program.results)) {
    map.analytic &= !graph[id].has_operands() || rules_of(graph[id].op).tangent == nullptr;
    map.steps_read_c |= id == program.c && &program != &map.start;
    program.highest_power = std::max(program.highest_power, graph[id].order);
  }
  for (const NodeId id : graph.closure(program.results, Varies::by_sample))
    map.has_seams |= is_stepwise(graph[id].op) && graph[id].op != Op::is_zero;
  const NodeId remembered = &program == &map.start ? Graph::zero : program.variables.front();
  map.rebases &= map.variables == 1 || (map.variables == 2 && program.results.back() == remembered);
}

}  // namespace

WrittenMap::WrittenMap(const Written& written, bool is_julia)
    : bailout(written.formula->bailout()), bailout_norm(bailout * bailout), converge(written.formula->converge) {
  translate(written, is_julia, *this);
  std::vector<Program*> all{&start};
  for (Program& program : programs) all.push_back(&program);
  int highest_power = 1;
  for (Program* program : all) {
    inspect(*program, *this);
    highest_power = std::max(highest_power, program->highest_power);
  }
  plain_range = std::exp2(std::clamp(900.0 / highest_power, 4.0, 300.0));
  shrinks_vast_z = !written.formula->condition && std::ranges::all_of(programs, shrinks_vast_values);
  returns_from_infinity = shrinks_vast_z && converge > 0 && !written.formula->given_bailout;
  std::size_t routines = 0;
  for (Program* program : all) {
    if (program != &start) add_margins(*program, *this);
    compile(*program, *this);
    for (Routine* routine :
         {&program->plain, &program->watched, &program->probing, &program->perturbed, &program->judged})
      routine->number = routines++;
  }
}

std::shared_ptr<const WrittenMap> WrittenMap::of(const Formula& formula) {
  thread_local std::tuple<Written, Family, std::shared_ptr<const WrittenMap>> last;
  const auto& written = std::get<Written>(formula.rule);
  const auto& [known, family, map] = last;
  if (known.formula != written.formula || known.parameters != written.parameters || family != formula.family)
    last = {written, formula.family, std::make_shared<const WrittenMap>(written, formula.is_julia())};
  return map;
}

int WrittenMap::power() const {
  int degree = 2;
  for (const Program& program : programs) degree = std::max(degree, program.degree);
  return std::min(degree, Formula::max_power);
}

Complex signed_narrow(const PartsExp& value, std::int64_t unit) {
  constexpr std::int64_t least_exponent = -1000;
  const auto part = [&](const FloatExp& x) { return x.mantissa * pow2(std::max(x.exponent - unit, least_exponent)); };
  return {part(value.re), part(value.im)};
}

}  // namespace mandelreel
