#include "fractal/written/step_bounds.h"

#include "fractal/samples/tolerances.h"

namespace mandelreel {

namespace {

struct NodeBounds {
  FloatExp gain;
  FloatExp bend;
};

FloatExp size_of_part(const FloatExp& part) { return FloatExp(std::abs(part.mantissa), part.exponent); }
FloatExp ratio(const FloatExp& a, const FloatExp& b) { return b.is_zero() ? unbounded_offset : a / b; }

/// Computes `StepBounds::bend`, with terms above the second order bounded for offsets up to `most`. Lowers `clear` to
/// the offset at which a fold, branch cut or pole may be met.
FloatExp bend_of(const Program& program, std::span<const PartsExp> values, const FloatExp& most, FloatExp& clear) {
  std::vector<NodeBounds> nodes(program.size());
  std::fill_n(nodes.begin(), Program::input_count, NodeBounds{FloatExp(1), {}});
  for (const std::size_t i : program.varying) {
    const Program::Instruction& instruction = program.instructions[i];
    const NodeBounds a = nodes[instruction.a];
    const NodeBounds b = nodes[instruction.b];
    const PartsExp& operand = values[instruction.a];
    const FloatExp x = abs(operand.whole());
    const FloatExp y = abs(values[instruction.b].whole());
    const FloatExp value = abs(values[i].whole());
    const FloatExp moves = a.gain + a.bend * most;
    const auto keep_within = [&](const FloatExp& distance) { clear = std::min(clear, ratio(distance, moves)); };
    nodes[i] = a;
    switch (instruction.op) {
      case Program::Op::add:
      case Program::Op::subtract: nodes[i] = {a.gain + b.gain, a.bend + b.bend}; break;
      case Program::Op::multiply:
        nodes[i] = {x * b.gain + y * a.gain, x * b.bend + y * a.bend + moves * (b.gain + b.bend * most)};
        break;
      case Program::Op::reciprocal:
        nodes[i] = {a.gain * value * value, (a.bend + moves * moves * value) * value * value};
        keep_within(x * 0.125);
        break;
      case Program::Op::fold: keep_within(std::min(size_of_part(operand.re), size_of_part(operand.im))); break;
      case Program::Op::exp:
        nodes[i] = {a.gain * value, (a.bend + moves * moves) * value};
        keep_within(FloatExp(0.25));
        break;
      case Program::Op::log:
        nodes[i] = {ratio(a.gain, x), ratio(a.bend + ratio(moves * moves, x), x)};
        keep_within(operand.re.mantissa < 0 ? std::min(x * 0.125, size_of_part(operand.im)) : x * 0.125);
        break;
      default: break;
    }
  }
  return nodes[program.result].bend;
}

}  // namespace

StepBounds::StepBounds(const Program& program, std::span<const PartsExp> values, const StepSlopes& slopes)
    : gain(widest(slopes.by_z) + widest(slopes.by_c) + widest(slopes.by_previous)), clear(unbounded_offset) {
  const FloatExp large = std::max(FloatExp(1), abs(values[Program::z].whole())) * plain_offset;
  const FloatExp most = std::min(large, ratio(widest(slopes.by_z), bend_of(program, values, {}, clear)));
  bend = bend_of(program, values, most, clear);
}

FloatExp StepBounds::offset_within(const FloatExp& distance) const {
  if (distance.mantissa <= 0) return {};
  return std::min(distance / (gain + FloatExp(1)) * 0.5, floatexp_exp2((log2(ratio(distance, bend)) - 1) / 2));
}

}  // namespace mandelreel
