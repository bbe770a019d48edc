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

/// What `Reference::critical` is the orbit of.
ReferenceOrbit main_orbit(const Formula& formula, const std::optional<QuadraticForm>& form, ReferenceBounds bounds,
                          Channels channels, Cancel cancel, const OrbitProgress& progress, const OrbitStore& store) {
  if (form) std::tie(bounds.centre, bounds.radius) = std::pair(form->centre, bounds.radius * abs(form->slope));
  const Formula iterated = form ? Formula{} : formula;
  return {kept_critical_orbit(iterated, bounds, cancel, progress, store), iterated, channels, cancel};
}

}  // namespace

const WrittenReference& Reference::written(Cancel cancel, const OrbitProgress& progress) const {
  const std::lock_guard lock(written_->making);
  if (!written_->made)
    written_->made = std::make_unique<const WrittenReference>(written_->formula, written_->bounds, cancel, progress);
  return *written_->made;
}

Reference::Reference(const Formula& formula, const ReferenceBounds& bounds, Channels channels, Cancel cancel,
                     const OrbitProgress& progress, const OrbitStore& store)
    : quadratic(formula.written
                    ? QuadraticForm::of(formula, bounds.centre, Seed::critical(formula, bounds).most_bits(2))
                    : std::nullopt),
      critical(main_orbit(formula, quadratic, bounds, channels, cancel, progress, store)) {
  if (quadratic) jumps = JumpTable::of(quadratic->centre.narrow(), 2);
  if (formula.is_one_power())
    jumps = JumpTable::of((formula.is_julia() ? formula.constant : bounds.centre).narrow(), formula.power);
  if (formula.written) {
    written_ = std::make_shared<OnDemand>();
    std::tie(written_->formula, written_->bounds) = std::tie(formula, bounds);
    if (!quadratic) static_cast<void>(written(cancel, progress));
  } else if (!formula.is_one_power()) {
    folded.emplace(formula, bounds, channels, cancel, progress, store);
  } else if (formula.is_julia()) {
    julia_centre.emplace(julia_centre_orbit(formula, bounds, cancel, progress), formula, channels, cancel);
  }
}

}  // namespace mandelreel
