#include "fractal/reference/analytic_reference.h"

#include "base/threads/parallel.h"
#include "fractal/reference/jump_table.h"
#include "fractal/reference/return_table.h"

namespace mandelreel {

namespace {

Orbit kept_critical_orbit(const Formula& formula, const ReferenceBounds& bounds, Cancel cancel,
                          const OrbitProgress& progress, const OrbitStore& store) {
  if (std::optional<Orbit> kept = store.load ? store.load(0) : std::nullopt) return std::move(*kept);
  Orbit orbit = critical_orbit(formula, bounds, cancel, progress);
  if (store.save) store.save(0, orbit);
  return orbit;
}

}  // namespace

AnalyticReference AnalyticReference::of(const Formula& formula, const ReferenceBounds& bounds, Channels channels,
                                        Cancel cancel, const OrbitProgress& progress, const OrbitStore& store) {
  std::array<Orbit, 2> orbits;
  in_parallel(formula.is_julia() ? 2 : 1, [&](std::size_t number) {
    orbits[number] = number == 0 ? kept_critical_orbit(formula, bounds, cancel, progress, store)
                                 : julia_centre_orbit(formula, bounds, cancel, {});
  });
  AnalyticReference made{ReferenceOrbit(std::move(orbits[0]), formula, channels, cancel), std::nullopt,
                         std::make_shared<const JumpTable>(
                             (formula.is_julia() ? formula.constant : bounds.centre).narrow(), formula.power()),
                         std::make_shared<LazyReturnTable>()};
  if (formula.is_julia()) made.julia_centre.emplace(std::move(orbits[1]), formula, channels, cancel);
  return made;
}

}  // namespace mandelreel
