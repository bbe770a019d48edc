#include "fractal/written/step_bounds.h"

#include "fractal/samples/tolerances.h"

namespace mandelreel {

namespace {

/// Computes `StepBounds::bend`, with terms above the second order bounded for offsets up to `most`. Lowers `clear` to
/// the offset at which a fold, branch cut or pole may be met.
FloatExp bend_of(const Program& program, std::span<const PartsExp> values, const FloatExp& most, FloatExp& clear) {
  std::vector<OffsetBound> nodes(program.size());
  std::fill_n(nodes.begin(), Program::input_count, OffsetBound{FloatExp(1), {}});
  const auto size = [&](std::size_t i) { return abs(values[i].whole()); };
  const auto total = [&](std::size_t i) { return nodes[i].gain + nodes[i].bend * most; };
  for (const std::size_t i : program.varying) {
    const auto& [op, a, b, varies, degree] = program.instructions[i];
    const OperationBound bound =
        bound_of(op, {nodes[a], nodes[b], values[a], size(a), size(b), size(i), total(a), total(b)});
    if (bound.x_clearance) clear = std::min(clear, bounded_ratio(*bound.x_clearance, total(a)));
    nodes[i] = bound.result;
  }
  return nodes[program.result].bend;
}

}  // namespace

StepBounds::StepBounds(const Program& program, std::span<const PartsExp> values, const StepSlopes& slopes)
    : gain(widest(slopes.by_z) + widest(slopes.by_c) + widest(slopes.by_previous)), clear(unbounded_offset) {
  const FloatExp large = std::max(FloatExp(1), abs(values[Program::z].whole())) * plain_offset;
  const FloatExp most = std::min(large, bounded_ratio(widest(slopes.by_z), bend_of(program, values, {}, clear)));
  bend = bend_of(program, values, most, clear);
}

FloatExp StepBounds::offset_within(const FloatExp& distance) const {
  if (distance.mantissa <= 0) return {};
  return std::min(distance / (gain + FloatExp(1)) * 0.5, floatexp_exp2((log2(bounded_ratio(distance, bend)) - 1) / 2));
}

}  // namespace mandelreel
