#include "fractal/written/blank_picture.h"

#include <algorithm>

#include "fractal/written/critical_point.h"
#include "fractal/written/exact_written_orbit.h"

namespace mandelreel {
namespace {

/// Whether orbits start where c has no hold on them: at a pole, or at a point that stays put.
bool starts_blank(const WrittenMap& map, const Formula& formula) {
  ExactWrittenOrbit orbit = orbit_of_pixel(map, formula, ordinary_c(), 128);
  for (std::size_t n = 0; n < 3 * map.of_phase.size(); ++n) {
    orbit.step();
    if (orbit.ending() != ExactWrittenOrbit::Ending::none) return n == 0;
  }
  return map.variables <= 2 && orbit.d().exponent < -100;
}

}  // namespace

std::optional<std::string> cause_of_blank_picture(const Formula& formula) {
  if (formula.as<Written>() == nullptr) return std::nullopt;
  const std::shared_ptr<const WrittenMap> map = WrittenMap::of(formula);
  if (formula.as<Written>()->formula->fractint) return std::nullopt;
  const auto uses_c = [](const Program& program) { return std::ranges::count(program.varying, program.c) > 0; };
  if (!formula.is_julia() && !uses_c(map->start) && std::ranges::none_of(map->programs, uses_c))
    return "the formula has no c, so every point has the same orbit; set fractal.julia to true, or fractal.start to c";
  if (!formula.is_julia() && starts_blank(*map, formula))
    return "from its start the formula ends at once or stays put, whatever c is; set another fractal.start, such as c, "
           "or leave "
           "it out and let 'mandelreel new --formula' find a critical point";
  if (map->converge == 0 && map->shrinks_vast_z)
    return "the formula's orbits do not escape to infinity; to end those that converge, set fractal.converge to 1e-6";
  return std::nullopt;
}

}  // namespace mandelreel
