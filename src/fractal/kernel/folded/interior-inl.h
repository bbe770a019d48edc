// The period and the interior distance estimate (*depth*) of a folded formula's samples that have settled on a cycle.
// With *folds* (absolute values) no theorem proves a disc to be inside the set, so these values serve colouring alone.
//
// folded_kernel.cpp calls `describe_cycles` once the tile is iterated. z is an orbit's value, and d its derivative by
// the sample's position. group-inl.h, in common/, explains a group's `m` and `unit`.

#if defined(MANDELREEL_FRACTAL_KERNEL_FOLDED_INTERIOR_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef MANDELREEL_FRACTAL_KERNEL_FOLDED_INTERIOR_INL_H
#undef MANDELREEL_FRACTAL_KERNEL_FOLDED_INTERIOR_INL_H
#else
#define MANDELREEL_FRACTAL_KERNEL_FOLDED_INTERIOR_INL_H
#endif

#include <hwy/highway.h>

#include "fractal/kernel/common/walk-inl.h"
#include "fractal/kernel/folded/map-inl.h"

HWY_BEFORE_NAMESPACE();
namespace mandelreel::HWY_NAMESPACE {
namespace {

/// Iterates one sample by itself, in the first lane of a group.
class LoneSample {
 public:
  /// Starts sample `id` at `from`, a state in which it could rebase. If `from` is null, starts at the sample's own
  /// point, as a Julia set does.
  LoneSample(FoldedMap& tile, std::size_t id, const Visit<Matrix>* from) : tile_(tile) {
    group_.live = 1;
    group_.c.set(0, tile.offset(id));
    if (from != nullptr) {
      group_.phase = tile.phase_of(from->n);
      rebase(ComplexExp(from->z, from->unit), MatrixExp(from->d, from->unit));
    } else if (tile.reference != nullptr) {
      group_.start(tile, &tile.reference->start());
    } else {
      rebase(ComplexExp(tile.offset(id), tile.axes.exponent) + ComplexExp(tile.centre), tile.axes);
    }
  }

  [[nodiscard]] ComplexExp z() const {
    return group_.reference != nullptr ? offset() + group_.reference->float_exp(group_.m) : offset();
  }
  [[nodiscard]] MatrixExp d() const { return MatrixExp(group_.d.one(0), group_.unit); }
  [[nodiscard]] double steps() const { return group_.steps; }
  [[nodiscard]] int power() const { return tile_.power(group_.phase); }

  /// Takes a step or a bilinear approximation, and returns log2 of the factor by which that multiplies an error.
  double advance() {
    const ComplexExp w = z();
    const double log_slope = log2(raised(abs(w), power() - 1) * static_cast<double>(power()));
    if (group_.reference == nullptr) {
      ComplexVec next = group_.z.vector(0);
      Jacobian next_d = group_.d.vector(0);
      tile_.steps[group_.phase].take<true>(next, next_d, tile_.plain_c(group_.c.vector(0)), all(tile_.plain_drift));
      group_.set(0, next, next_d);
      group_.move_on(tile_, 1, 1);
      return log_slope;
    }
    if (group_.at_end() || abs(w) < abs(offset())) rebase(w, d());
    const FoldedBla* bla = take_bla(tile_, group_, accumulators_);
    if (bla == nullptr) careful_step(tile_, group_, accumulators_);
    group_.measure();
    return bla != nullptr ? log2(widest(bla->a)) : log_slope;
  }

 private:
  [[nodiscard]] ComplexExp offset() const { return ComplexExp(group_.z.one(0), group_.unit); }

  void rebase(const ComplexExp& w, const MatrixExp& derivative) {
    if (tile_.reference != nullptr) {
      group_.reference = &tile_.reference->critical[group_.phase];
      group_.unit = unit_for(static_cast<double>(
          std::max({w.exponent, derivative.exponent - 40, 4 * tile_.highest_power * tile_.axes.exponent})));
    }
    group_.m = 0;
    group_.set(0, w.narrow(group_.unit), derivative.narrow(group_.unit));
    group_.prepare(tile_);
  }

  FoldedMap& tile_;
  FoldedGroup group_{};
  GroupAccumulators<FoldedGroup::count> accumulators_{};
};

/// Roughly how many sample spacings a sample inside a Julia set is from the edge, as in `CycleFinder::julia_depth`.
inline double julia_depth(FoldedMap& tile, std::size_t id, double period) {
  constexpr int most_moves = 4096;
  LoneSample sample(tile, id, nullptr);
  FloatExp greatest_d = widest(sample.d());
  double last_large = 0;
  for (int i = 0; i < most_moves && sample.steps() <= last_large + period; ++i) {
    sample.advance();
    greatest_d = std::max(greatest_d, widest(sample.d()));
    if (greatest_d * 0x1p-8 < widest(sample.d())) last_large = sample.steps();
  }
  return (FloatExp(1) / greatest_d).narrow();
}

/// Fills `Channel::cycle` for the settled samples, by going round each cycle once. Every step is conformal or its
/// mirror image, so the multiplier λ has one modulus, and the gradient of ln |λ| is the sum of those of (power − 1) ln
/// |z|. The depth is (1 − |λ|²) / |∇|λ||.
inline void describe_cycles(FoldedMap& tile) {
  constexpr double returned_share = 0x1p-7;
  for (const auto& [id, state] : tile.settled) {
    LoneSample sample(tile, id, &state);
    const ComplexExp start = sample.z();
    double log_multiplier = 0;
    ComplexExp gradient;
    bool returned = false;
    while (!returned && sample.steps() < state.n) {
      const ComplexExp z = sample.z();
      const MatrixExp d = sample.d();
      const Complex along{(z.mantissa * conj(d.mantissa.x)).re, (z.mantissa * conj(d.mantissa.y)).re};
      if (!z.is_zero())
        gradient = gradient + ComplexExp(along * ((sample.power() - 1) / norm(z.mantissa)), d.exponent - z.exponent);
      log_multiplier += sample.advance();
      returned = tile.phase_of(sample.steps()) == 0 && !(abs(start) * returned_share < abs(sample.z() - start));
    }
    tile.cancel.check();
    if (!returned) continue;
    // As in `AttractingCycle`, the (power − 1)-th root of the multiplier is what varies evenly.
    const double roots = tile.highest_power - 1;
    const double root = std::min(1.0, std::exp2(log_multiplier / roots));
    const double depth = tile.julia ? julia_depth(tile, id, sample.steps())
                                    : (1 - root * root) * roots / (root * abs(gradient).narrow() + 1e-30);
    tile.samples.period[id] = static_cast<float>(sample.steps());
    tile.samples.depth[id] = static_cast<float>(std::min<double>(depth, Samples::far));
  }
}

}  // namespace
}  // namespace mandelreel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
