#include "render/film/drawn_orbit.h"

#include "base/numeric/exact_orbit.h"
#include "fractal/written/exact_written_orbit.h"

namespace mandelreel {
namespace {

/// Beyond this a built-in formula's orbit has left any picture of the set.
constexpr double far_modulus = 1e6;
/// Lines are cut this many heights of the view from its centre. That is beyond a tilted camera's haze, and near enough
/// for doubles to place the ends.
constexpr double line_reach = 1024;

using TakePoint = std::function<void(const BigComplex&)>;

void follow_written(const Formula& formula, const Point& point, int steps, std::int64_t bits, const TakePoint& take) {
  const std::shared_ptr<const WrittenMap> map = WrittenMap::of(formula);
  ExactWrittenOrbit orbit = orbit_of_pixel(*map, formula, point, bits);
  for (int n = 0; n < steps && (n == 0 || orbit.ending() == ExactWrittenOrbit::Ending::none); ++n) {
    orbit.step();
    if (orbit.z().is_finite()) take(orbit.z());
  }
}

void follow_steps(const Formula& formula, const Point& point, int steps, std::int64_t bits, const TakePoint& take) {
  const std::vector<Step> in_turn = formula.steps();
  ExactOrbit orbit(formula.is_julia() ? point : Point{}, formula.is_julia() ? formula.constant : point, formula.power(),
                   bits);
  for (int n = 0; n < steps && abs(orbit.value().narrow()) < far_modulus; ++n) {
    orbit.step(in_turn[static_cast<std::size_t>(n) % in_turn.size()]);
    take(orbit.exact_value());
  }
}

/// The part of the line from `from` to `to` that lies in a square about 0, which has half the side `reach` and is
/// turned to lie along the line. The ends may be any number of times further out, so the line's distance from 0 is
/// found in multiprecision.
std::optional<std::array<ComplexExp, 2>> line_within(const BigComplex& from, const BigComplex& to,
                                                     const FloatExp& reach) {
  if (abs(from.value()) < reach && abs(to.value()) < reach) return std::array{from.value(), to.value()};
  const BigComplex along = to - from;
  const FloatExp length = abs(along.value());
  if (length.is_zero()) return std::nullopt;
  // An end's place along the line and across it, in reaches.
  const auto place_of = [&](const BigComplex& end) {
    const PartsExp turned = (end * along.signed_parts(1, -1)).parts();
    return Complex{(turned.re / (length * reach)).narrow(), (turned.im / (length * reach)).narrow()};
  };
  const Complex first = place_of(from);
  const Complex last = place_of(to);
  if (std::abs(first.im) > 1 || first.re > 1 || last.re < -1) return std::nullopt;
  const Complex direction = (along.value() / length).narrow();
  const auto end_at = [&](double place) {
    return reach * (direction * Complex{std::clamp(place, -1.0, 1.0), first.im});
  };
  return std::array{end_at(first.re), end_at(last.re)};
}

}  // namespace

DrawnOrbit drawn_orbit(const Formula& formula, const Point& point, int steps, const View& view) {
  // A chaotic orbit loses up to about a bit at each step, and a point that has escaped has 20 before the binary point.
  const std::int64_t bits = 96 + steps + std::max<std::int64_t>(0, -view.least_height().exponent);
  const BigComplex centre(view.centre, bits);
  const FloatExp reach = view.height() * (line_reach * std::sqrt(view.stretch.factor));
  DrawnOrbit drawn;
  BigComplex last;
  const TakePoint take = [&](const BigComplex& z) {
    const BigComplex offset = z - centre;
    if (const auto line = drawn.points.empty() ? std::nullopt : line_within(last, offset, reach))
      drawn.lines.push_back(*line);
    drawn.points.push_back(offset.value());
    last = offset;
  };
  if (formula.is_julia()) take(BigComplex(point, bits));
  (formula.as<Written>() != nullptr ? follow_written : follow_steps)(formula, point, steps, bits, take);
  return drawn;
}

}  // namespace mandelreel
