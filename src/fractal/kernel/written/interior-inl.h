// The period and the interior distance estimate (*depth*) of a written formula's samples that have settled on a cycle.
// They serve colouring alone. z is an orbit's value, d its derivative by the sample's position, and λ the cycle's
// multiplier. common/group-inl.h explains a group's `m` and `unit`.

#if defined(MANDELREEL_FRACTAL_KERNEL_WRITTEN_INTERIOR_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef MANDELREEL_FRACTAL_KERNEL_WRITTEN_INTERIOR_INL_H
#undef MANDELREEL_FRACTAL_KERNEL_WRITTEN_INTERIOR_INL_H
#else
#define MANDELREEL_FRACTAL_KERNEL_WRITTEN_INTERIOR_INL_H
#endif

#include <hwy/highway.h>

#include "fractal/kernel/written/together-inl.h"
#include "fractal/written/critical_point.h"
#include "fractal/written/operations.h"

HWY_BEFORE_NAMESPACE();
namespace mandelreel::HWY_NAMESPACE {
namespace {

/// Takes a step, a walk or a bilinear approximation.
template <class Kind, class Group>
void move_together(WrittenTile<Kind>& tile, Group& group) {
  if (group.reference != nullptr && group.at_end()) make_whole(group);
  const Program& program = tile.map.step(group.phase);
  if (group.reference == nullptr) {
    load_registers(tile, group);
    tile.run(program, program.plain, group.width());
    unload_registers(tile, Bank::next, group.width(), group);
    group.move_on(tile, 1, cost::written_step + program.plain.cost);
    group.m = 0;
    return;
  }
  GroupAccumulators<Group::count> unused{};
  if (take_bla(tile, group, unused) == nullptr && !walk_quietly(tile, group, unused, true)) {
    JudgedStep<Group> judged;
    judge_step(tile, program, group.step(), group, judged);
    judged.apply_to(tile, group);
  }
  group.measure();
  rebase_if_due(tile, group);
}

/// Roughly how many sample spacings a sample inside a Julia set is from the edge, as in `CycleFinder::julia_depth`.
template <class Kind>
double julia_depth(WrittenTile<Kind>& tile, std::size_t id, double period) {
  constexpr int most_moves = 4096;
  typename WrittenTile<Kind>::Probes group;
  for (std::size_t lane = 0; lane < group.count; ++lane) group.c.set(lane, tile.offset(id));
  start_at_first_step(tile, group);
  const auto d_size = [&] { return FloatExp(extent(group.d.one(0)), group.unit); };
  FloatExp greatest_d = d_size();
  double last_large = 0;
  for (int i = 0; i < most_moves && group.steps <= last_large + period; ++i) {
    move_together(tile, group);
    greatest_d = std::max(greatest_d, d_size());
    if (greatest_d * 0x1p-8 < d_size()) last_large = group.steps;
  }
  return (FloatExp(1) / greatest_d).narrow();
}

/// Takes copies of a settled sample once round its cycle. The copies come in pairs, at the sample and a little along
/// each axis. The second of a pair starts with twice the d, so it ends with λ d more.
template <class Kind>
class CycleCopies {
 public:
  CycleCopies(WrittenTile<Kind>& tile, std::size_t id, const Visit<Kind>& state) : tile_(tile), state_(state) {
    if (state.orbit != tile.no_orbit) group_.reference = tile.critical_orbit(state.orbit).first;
    group_.phase = tile.phase_of(state.n);
    group_.has_rebased = true;
    group_.memory.resize(tile.map.variables - 1);
    // The other variables are whole values, with which z must share its unit.
    if (!group_.memory.empty()) state_ = {state.z * pow2(state.unit), state.d * pow2(state.unit), 0, state.n};
    group_.unit = state_.unit;
    for (std::size_t lane = 0; lane < group_.count; ++lane) {
      const Complex move =
          tile.julia ? Complex{} : std::array{Complex{}, Complex{apart, 0}, Complex{0, apart}, Complex{}}[lane / 2];
      group_.c.set(lane, tile.offset(id) + moved_by(tile.axes.mantissa, move));
      for (std::size_t number = 0; number < group_.variables(); ++number) {
        const auto [z, d] = number == 0 ? LoneVarying<Kind>{state_.z, state_.d} : tile.work.kept.value(id, number);
        variable(group_, number).set(lane, z + moved_by(d, move), d * static_cast<double>(1 + lane % 2));
      }
    }
    group_.prepare(tile);
  }

  /// Returns the period, or 0 if the sample does not come back.
  double go_round() {
    const auto* const first_orbit = group_.reference;
    const bool is_whole = first_orbit == nullptr;
    const std::size_t first_phase = group_.phase;
    const double allowed = std::max(64 * returned_z_share / state_.n * extent(state_.z), is_whole ? 0x1p-36 : 0);
    while (group_.steps < state_.n) {
      move_together(tile_, group_);
      if (group_.phase != first_phase) continue;
      ComplexExp z(group_.z.one(0), group_.unit);
      if (!is_whole) {
        // The sample may pass its critical point without rebasing.
        if (group_.reference == nullptr) break;
        const WrittenStep& step = group_.step();
        if (!group_.is_at_critical_point() && step.near == nullptr) continue;
        const auto* orbit =
            group_.is_at_critical_point() ? group_.reference : tile_.critical_orbit(tile_.number_of(step.near)).first;
        if (orbit != first_orbit) continue;
        if (!group_.is_at_critical_point()) z = z + step.gap;
      }
      if (extent(z.narrow(state_.unit) - state_.z) <= allowed) return group_.steps;
    }
    return 0;
  }

  /// (1 − r²) / |∇r| for r = |λ|^(1 / `roots`), which is what varies evenly, as in `AttractingCycle`.
  [[nodiscard]] double depth(double roots) const {
    const auto root = [&](std::size_t pair) {
      const Kind gained = group_.d.one(2 * pair + 1) + group_.d.one(2 * pair) * -1.0;
      const FloatExp multiplier = bounded_ratio(scale_of(gained, group_.unit), scale_of(state_.d, state_.unit));
      return std::exp2(std::min(0.0, log2(multiplier)) / roots);
    };
    const double own = root(0);
    return (1 - own * own) * apart / (std::hypot(root(1) - own, root(2) - own) + 1e-30);
  }

 private:
  static constexpr double apart = 0.125;  ///< In sample spacings.

  static Complex moved_by(Complex d, Complex move) { return d * move; }
  static Complex moved_by(const Matrix& d, Complex move) { return d(move); }
  static FloatExp scale_of(Complex d, std::int64_t unit) { return abs(ComplexExp(d, unit)); }
  static FloatExp scale_of(const Matrix& d, std::int64_t unit) { return mean_scale(MatrixExp(d, unit)); }

  WrittenTile<Kind>& tile_;
  Visit<Kind> state_;
  typename WrittenTile<Kind>::Probes group_;
};

/// Fills `Channel::cycle` for the samples that have settled.
template <class Kind>
void describe_cycles(WrittenTile<Kind>& tile) {
  if (tile.settled.empty()) return;
  const Point c = tile.julia ? tile.lattice.formula.constant : tile.exact_centre;
  const auto local = local_power(tile.map.step(0), c, ExactWrittenOrbit(tile.map, std::nullopt, c, false, 192).z());
  const double roots = local && local->power > 2 ? local->power - 1 : 1;
  for (const auto& [id, state] : std::exchange(tile.settled, {})) {
    tile.cancel.check();
    CycleCopies copies(tile, id, state);
    const double period = copies.go_round();
    if (period == 0) continue;
    const double depth = tile.julia ? julia_depth(tile, id, period) : copies.depth(roots);
    tile.samples.period[id] = static_cast<float>(period);
    tile.samples.depth[id] = static_cast<float>(depth < Samples::far ? depth : Samples::far);
  }
}

}  // namespace
}  // namespace mandelreel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
