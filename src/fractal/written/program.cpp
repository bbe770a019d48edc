#include "fractal/written/program.h"

#include <algorithm>
#include <cmath>

#include "fractal/written/compiler.h"
#include "fractal/written/exact_program.h"
#include "fractal/written/operations.h"
#include "fractal/written/translation.h"

namespace mandelreel {
namespace {

/// A program with only its inputs and results, which has the variable `previous` whether or not it is read. A null
/// expression gives 0.
Program translated(const Expression* expression, const Written& written, bool is_step) {
  Program program;
  Graph& graph = program.graph;
  const NamedInputs inputs{.z = graph.input(), .c = graph.input(), .previous = graph.input()};
  const Translation made = expression != nullptr ? translate(*expression, written, inputs, graph) : Translation{};
  program.c = inputs.c;
  program.variables = {inputs.z, inputs.previous};
  program.results = {made.value, is_step ? inputs.z : Graph::zero};
  program.degree = made.degree;
  return program;
}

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
  if (!map.returns_from_infinity) {
    const Symbol limit = squared(map.bailout);
    program.margins[0] = (limit - squared_modulus(next)).id;
  }
  if (map.converge > 0) {
    const Symbol limit = squared(map.converge);
    program.margins[1] = (squared_modulus(next - z) - limit).id;
  }
}

}  // namespace

WrittenMap::WrittenMap(const Written& written)
    : start(translated(written.formula->start.get(), written, false)),
      bailout(written.formula->bailout()),
      converge(written.formula->converge) {
  const auto& steps = written.formula->steps;
  for (std::size_t phase = 0; phase < steps.size(); ++phase) {
    if (phase == 0 || steps[phase] != steps[phase - 1])
      programs.push_back(translated(steps[phase].get(), written, true));
    of_phase.push_back(programs.size() - 1);
  }
  std::vector<Program*> all{&start};
  for (Program& program : programs) all.push_back(&program);
  int highest_power = 1;
  for (Program* program : all) {
    for (const NodeId id : program->graph.closure(std::span(program->results).first(1), Varies::by_sample)) {
      const Graph::Node& node = program->graph[id];
      if (id == program->variables.back()) variables = 2;
      analytic &= !node.has_operands() || rules_of(node.op).tangent == nullptr;
      program->highest_power = std::max(program->highest_power, node.order);
    }
    highest_power = std::max(highest_power, program->highest_power);
  }
  plain_range = std::exp2(std::clamp(900.0 / highest_power, 4.0, 300.0));
  shrinks_vast_z = std::ranges::all_of(programs, shrinks_vast_values);
  returns_from_infinity = shrinks_vast_z && converge > 0 && !written.formula->given_bailout;
  std::size_t routines = 0;
  for (Program* program : all) {
    program->variables.resize(variables);
    program->results.resize(variables);
    if (program != &start) add_margins(*program, *this);
    compile(*program, analytic);
    for (Routine* routine :
         {&program->plain, &program->watched, &program->probing, &program->perturbed, &program->judged})
      routine->number = routines++;
  }
}

std::shared_ptr<const WrittenMap> WrittenMap::of(const Formula& formula) {
  thread_local std::pair<Written, std::shared_ptr<const WrittenMap>> last;
  const auto& written = std::get<Written>(formula.rule);
  if (last.first.formula != written.formula || last.first.parameters != written.parameters)
    last = {written, std::make_shared<const WrittenMap>(written)};
  return last.second;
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
