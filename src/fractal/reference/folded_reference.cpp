#include "fractal/reference/folded_reference.h"

#include "base/threads/parallel.h"

namespace mandelreel {

FoldedReference::FoldedReference(const Formula& formula, const ReferenceBounds& bounds, Channels channels,
                                 Cancel cancel, const OrbitProgress& progress, const OrbitStore& store) {
  const std::size_t phases = std::get<Folded>(formula.rule).steps.size();
  // A Julia view's own orbit has the number after those of the phases.
  const auto kept_orbit = [&](std::size_t number) {
    if (const std::optional<Orbit> kept = store.load ? store.load(number) : std::nullopt)
      return FoldedOrbit::from_stored(*kept, number % phases);
    const Seed seed = number < phases ? Seed::critical(formula, bounds) : Seed::julia_centre(formula, bounds);
    FoldedOrbit orbit =
        FoldedOrbit::follow(formula, seed, number % phases, cancel, number == 0 ? progress : OrbitProgress());
    if (store.save && !orbit.rest) store.save(number, orbit.stored());
    return orbit;
  };
  std::vector<FoldedOrbit> orbits(phases + (formula.is_julia() ? 1 : 0));
  in_parallel(orbits.size(), [&](std::size_t number) { orbits[number] = kept_orbit(number); });
  for (std::size_t phase = 0; phase < phases; ++phase)
    critical.emplace_back(std::move(orbits[phase]), formula, channels, cancel);
  if (formula.is_julia()) julia_centre.emplace(std::move(orbits.back()), formula, channels, cancel);
}

std::size_t FoldedReference::bytes() const {
  std::size_t total = julia_centre ? julia_centre->bytes() : 0;
  for (const FoldedReferenceOrbit& orbit : critical) total += orbit.bytes();
  return total;
}

}  // namespace mandelreel
