#include "fractal/reference/reference.h"

#include "base/threads/parallel.h"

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

Reference::Orbits::Orbits(const Formula& formula, ReferenceBounds bounds, Cancel cancel, const OrbitProgress& progress,
                          const OrbitStore& store) {
  if (formula.written)
    quadratic = QuadraticForm::of(formula, bounds.centre, Seed::critical(formula, bounds).most_bits(2));
  if (quadratic)
    std::tie(bounds.centre, bounds.radius) = std::pair(quadratic->centre, bounds.radius * abs(quadratic->slope));
  in_parallel(formula.is_one_power() && formula.is_julia() ? 2 : 1, [&](std::size_t number) {
    if (number == 0) critical = kept_critical_orbit(quadratic ? Formula{} : formula, bounds, cancel, progress, store);
    if (number == 1) julia_centre = julia_centre_orbit(formula, bounds, cancel, {});
  });
}

const WrittenReference& Reference::written(Cancel cancel, const OrbitProgress& progress) const {
  const std::lock_guard lock(written_->making);
  if (!written_->made)
    written_->made = std::make_unique<const WrittenReference>(written_->formula, written_->bounds, cancel, progress);
  return *written_->made;
}

Reference::Reference(Orbits orbits, const Formula& formula, Channels channels, Cancel cancel)
    : quadratic(std::move(orbits.quadratic)),
      critical(std::move(orbits.critical), quadratic ? Formula{} : formula, channels, cancel) {
  if (orbits.julia_centre) julia_centre.emplace(std::move(*orbits.julia_centre), formula, channels, cancel);
}

Reference::Reference(const Formula& formula, const ReferenceBounds& bounds, Channels channels, Cancel cancel,
                     const OrbitProgress& progress, const OrbitStore& store)
    : Reference(Orbits(formula, bounds, cancel, progress, store), formula, channels, cancel) {
  if (quadratic) jumps = JumpTable::of(quadratic->centre.narrow(), 2);
  if (formula.is_one_power())
    jumps = JumpTable::of((formula.is_julia() ? formula.constant : bounds.centre).narrow(), formula.power);
  if (formula.written) {
    written_ = std::make_shared<OnDemand>();
    std::tie(written_->formula, written_->bounds) = std::tie(formula, bounds);
    if (!quadratic) static_cast<void>(written(cancel, progress));
  } else if (!formula.is_one_power()) {
    folded.emplace(formula, bounds, channels, cancel, progress, store);
  }
}

}  // namespace mandelreel
