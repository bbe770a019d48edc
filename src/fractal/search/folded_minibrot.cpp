#include "fractal/search/folded_minibrot.h"

#include "fractal/formula/named_steps.h"
#include "fractal/reference/tracked_orbit.h"

namespace mandelreel {
namespace {

/// Bits of precision beyond those of the current error: a double's for this correction, as many for the next, and some
/// for the skew.
constexpr std::int64_t newton_bits = 140;
/// A root may lie across a fold from the point that aims at it, and Newton's method then goes round in circles.
constexpr int most_slow_newton_steps = 10;
constexpr int most_periods_tried = 3;

/// The rotation or mirror image S for which w ← S⁻¹ A f(S w) comes nearest to f, and the misfit that remains.
std::pair<Matrix, double> best_frame(const Step& step, const Matrix& a) {
  constexpr int turns = 720;
  std::pair best{Matrix::identity(), HUGE_VAL};
  for (const double mirror : {1.0, -1.0}) {
    for (int i = 0; i < turns; ++i) {
      const Matrix frame = Matrix::of(turn(360.0 * i / turns)) * Matrix{{1, 0}, {0, mirror}};
      double misfit = 0;
      for (double angle = 7; angle < 360 && misfit < best.second; angle += 29) {
        const Complex w = turn(angle);
        misfit = std::max(misfit, abs(a(step(frame(w), {})) - frame(step(w, {}))));
      }
      if (misfit < best.second - 1e-9) best = {frame, misfit};
    }
  }
  return best;
}

/// Takes one iteration of Newton's method on z_period(c) = 0. Returns the derivatives of that z by z₁ and by c.
std::optional<std::pair<MatrixExp, MatrixExp>> newton_step(const Formula& formula, FoldedMinibrot& minibrot,
                                                           Cancel cancel) {
  const std::int64_t bits = std::max<std::int64_t>(0, -minibrot.error.exponent) + newton_bits;
  TrackedOrbit orbit(formula, {{}, minibrot.centre}, bits);
  MatrixExp by_z(Matrix::identity());
  orbit.step();
  for (std::uint64_t n = 1; n < minibrot.period; ++n) {
    cancel.check();
    if (orbit.z().exponent > 5) return std::nullopt;
    orbit.step();
    by_z = orbit.slope() * by_z;
  }
  const Matrix& by_c = orbit.d().mantissa;
  if (by_z.is_zero() || !(by_c.thinnest() * Stretch::max_factor > by_c.widest())) return std::nullopt;
  const ComplexExp step = applied(inverse(orbit.d()), orbit.z());
  minibrot.centre = minibrot.centre + step * -1.0;
  minibrot.error = std::max(abs(step), FloatExp(1, 60 - bits));
  return std::pair{by_z, orbit.d()};
}

}  // namespace

std::optional<FoldedMinibrot> refined(const Formula& formula, FoldedMinibrot minibrot, const FloatExp& error,
                                      Cancel cancel) {
  for (int slow_steps = 0; slow_steps <= most_slow_newton_steps;) {
    const FloatExp before = minibrot.error;
    const auto derivatives = newton_step(formula, minibrot, cancel);
    if (!derivatives) break;
    slow_steps += before * 0x1p-8 < minibrot.error ? 1 : 0;
    if (error < minibrot.error) continue;
    // Near 0 the period's map is z ← by_z f(z) + by_c (c − centre), which rescales to the set's own.
    const auto& [by_z, by_c] = *derivatives;
    const Step first = formula.steps().front();
    const auto [frame, misfit] = best_frame(first, by_z.mantissa * (1 / by_z.mantissa.widest()));
    minibrot.to_plane = inverse(by_c) * MatrixExp(frame) * floatexp_exp2(-log2(widest(by_z)) / (first.power - 1));
    minibrot.misfit = misfit;
    return minibrot;
  }
  return std::nullopt;
}

std::optional<FoldedMinibrot> find_folded_minibrot(const Formula& formula, const View& near, double share,
                                                   std::uint64_t most_period, Cancel cancel) {
  const FloatExp radius = near.height() * share;
  const FloatExp narrowest = near.stretch.thinnest(radius);
  const Seed seed = Seed::critical(formula, {near.centre, narrowest});
  TrackedOrbit orbit(formula, seed, seed.most_bits(formula.power()));
  CycleDetector watch;
  int tried = 0;
  for (std::uint64_t n = 1; n <= most_period && tried < most_periods_tried; ++n) {
    cancel.check();
    orbit.step();
    if (norm(orbit.z().narrow()) > 4 || watch.settled(orbit.z(), orbit.d_along_a_slant(), n)) break;
    if (orbit.phase() != 0 || orbit.d().mantissa.determinant() == 0) continue;
    if (!(abs(applied(near.stretch.to_picture(), applied(inverse(orbit.d()), orbit.z()))) < radius)) continue;
    ++tried;
    std::optional<FoldedMinibrot> found = refined(formula, {near.centre, n, radius}, narrowest * 0x1p-40, cancel);
    // A root of a lower period makes the estimate vast.
    if (found && near.distance_to(found->centre) < radius * 4.0 && found->size() < radius * 64.0) return found;
  }
  return std::nullopt;
}

std::optional<Framing> framing_of(const Formula& formula, const FoldedMinibrot& minibrot, Cancel cancel) {
  std::optional<FoldedMinibrot> close = minibrot;
  // The first estimate of the size was made further off, and may have been too large.
  for (int round = 0; round < 2 && close; ++round)
    close = refined(formula, *close, thinnest(close->to_plane) * 1e-6, cancel);
  if (!close) return std::nullopt;
  const Formula first{rule_of({formula.steps().front()})};
  const Matrix& axes = close->to_plane.mantissa;
  View view{{}, Decimal(FloatExp(0.9) / close->size(), 3).float_exp(), 0, Stretch::of(axes)};
  view.centre =
      (close->centre + applied(close->to_plane, ComplexExp(home_of(first).narrow()))).rounded_for(view.least_height());
  const bool flip = home_of(formula).im.narrow() < 0;
  const double up = arg(view.stretch.to_picture()(axes.y)) * 180 / std::numbers::pi;
  const bool like_the_whole = flip == (home_of(first).im.narrow() < 0) || home_of(first).im.narrow() == 0;
  view.rotation = std::round(10 * std::remainder((flip ? up - 90 : 90 - up) + (like_the_whole ? 0 : 180), 360.0)) / 10;
  return Framing{view, flip, minibrot.period};
}

}  // namespace mandelreel
