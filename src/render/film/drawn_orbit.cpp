#include "render/film/drawn_orbit.h"

#include "base/numeric/exact_orbit.h"
#include "fractal/written/exact_written_orbit.h"

namespace mandelreel {
namespace {

/// Beyond this a built-in formula's orbit has left any picture of the set.
constexpr double far_modulus = 1e6;

void follow_written(const Formula& formula, const Point& point, int steps, const View& view, std::int64_t bits,
                    std::vector<ComplexExp>& offsets) {
  const WrittenMap map(formula.written);
  const BigComplex centre(view.centre, bits);
  ExactWrittenOrbit orbit(map, formula.is_julia() ? std::optional(BigComplex(point, bits)) : std::nullopt,
                          formula.is_julia() ? formula.constant : point, formula.is_julia(), bits);
  for (int n = 0; n < steps && (n == 0 || orbit.clearance().mantissa > 0); ++n) {
    orbit.step();
    if (orbit.z().is_finite()) offsets.push_back((orbit.z() - centre).value());
  }
}

void follow_steps(const Formula& formula, const Point& point, int steps, const View& view, std::int64_t bits,
                  std::vector<ComplexExp>& offsets) {
  // Nearer than this to the centre, doubles would not place a point.
  constexpr double least_rough_offset = 1e-6;
  const std::vector<Step> in_turn = formula.all_steps();
  const Complex centre = view.centre.narrow();
  ExactOrbit orbit(formula.is_julia() ? point : Point{}, formula.is_julia() ? formula.constant : point, formula.power,
                   bits);
  for (int n = 0; n < steps && abs(orbit.value().narrow()) < far_modulus; ++n) {
    orbit.step(in_turn[static_cast<std::size_t>(n) % in_turn.size()]);
    const Complex rough = orbit.value().narrow() - centre;
    offsets.push_back(extent(rough) > least_rough_offset ? ComplexExp(rough) : orbit.point() - view.centre);
  }
}

}  // namespace

std::vector<ComplexExp> drawn_orbit(const Formula& formula, const Point& point, int steps, const View& view) {
  // A chaotic orbit loses up to about a bit at each step.
  const std::int64_t bits = 64 + steps + std::max<std::int64_t>(0, -view.least_height().exponent);
  std::vector<ComplexExp> offsets;
  if (formula.is_julia()) offsets.push_back(point - view.centre);
  (formula.written ? follow_written : follow_steps)(formula, point, steps, view, bits, offsets);
  return offsets;
}

}  // namespace mandelreel
