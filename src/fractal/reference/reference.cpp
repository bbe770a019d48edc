#include "fractal/reference/reference.h"

namespace mandelreel {

namespace {

Orbit kept_critical_orbit(const Formula& formula, const ReferenceBounds& bounds, Cancel cancel,
                          const OrbitProgress& progress, const OrbitStore& store) {
  if (!formula.is_one_power()) return {.points = {{}}};
  if (std::optional<Orbit> kept = store.load ? store.load(0) : std::nullopt) return std::move(*kept);
  Orbit orbit = critical_orbit(formula, bounds, cancel, progress);
  if (store.save) store.save(0, orbit);
  return orbit;
}

}  // namespace

Reference::Reference(const Formula& formula, const ReferenceBounds& bounds, Channels channels, Cancel cancel,
                     const OrbitProgress& progress, const OrbitStore& store)
    : critical(kept_critical_orbit(formula, bounds, cancel, progress, store), formula, channels, cancel) {
  if (!formula.is_one_power()) {
    folded.emplace(formula, bounds, channels, cancel, progress, store);
  } else if (formula.is_julia()) {
    julia_centre.emplace(julia_centre_orbit(formula, bounds, cancel, progress), formula, channels, cancel);
  }
}

}  // namespace mandelreel
