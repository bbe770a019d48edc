#include "fractal/reference/written_reference.h"

#include "fractal/written/critical_point.h"

namespace mandelreel {
namespace {

/// The number under which an orbit is cached. What a step stores depends on how the formula was compiled.
std::size_t stored_number(const WrittenMap& map) {
  constexpr std::uint64_t layout = 2;
  std::uint64_t hash = layout;
  const auto add = [&](const Program& program) {
    for (const NodeId id : program.shared.coefficients) hash = hashed_with(hash, program.graph[id].digest);
  };
  add(map.start);
  std::ranges::for_each(map.programs, add);
  return static_cast<std::size_t>(hash) | 1U;
}

}  // namespace

WrittenReference::WrittenReference(const Formula& iterated, ReferenceBounds served, Channels channels, Cancel cancel,
                                   const OrbitProgress& progress, const OrbitStore& store)
    : formula(iterated), map(WrittenMap::of(iterated)), bounds_(std::move(served)), channels_(channels) {
  const Seed critical = seed(true);
  first_z_ = formula.is_julia() ? BigComplex(ComplexExp(), bits_for(critical))
                                : ExactWrittenOrbit(*map, std::nullopt, critical.c, false, bits_for(critical)).z();
  if (!formula.is_julia() && map->rebases && first_z_.is_finite()) first_point_ = made_at(0, first_z_);
  const std::optional<Orbit> kept = store.load ? store.load(stored_number(*map)) : std::nullopt;
  WrittenOrbit orbit =
      kept ? WrittenOrbit::from_stored(*kept, *this) : WrittenOrbit::follow(*this, nullptr, cancel, progress);
  if (store.save && !kept && !orbit.rest) store.save(stored_number(*map), orbit.stored());
  // One thread builds the table: this may run inside a task that other threads wait for.
  start_ =
      std::make_unique<const WrittenReferenceOrbit>(std::move(orbit), formula, channels, BlaBuilding{cancel, false});
}

Seed WrittenReference::seed(bool critical) const {
  if (critical || !formula.is_julia()) return Seed::critical(formula, bounds_);
  Seed centre = Seed::julia_centre(formula, bounds_);
  centre.bounds.stop_if_parabolic = bounds_.stop_if_parabolic;
  return centre;
}

std::int64_t WrittenReference::bits_for(const Seed& seed) const {
  // These allow for cancellation within an expression.
  constexpr std::int64_t spare_for_expression = 96;
  // Where only the start reads the sample's point, its derivative can fall as that of a Julia set does.
  const bool is_like_julia = !formula.is_julia() && (!map->steps_read_c || !map->rebases);
  return (is_like_julia ? seed.bits() * (formula.power() + 1) : seed.most_bits(formula.power())) + spare_for_expression;
}

const WrittenReferenceOrbit& WrittenReference::orbit_of(const CriticalPoint& point, Cancel cancel) const {
  if (point.is_start) return *start_;
  const std::lock_guard lock(point.making);
  if (point.orbit) return *point.orbit;
  return point.orbit.emplace(WrittenOrbit::follow(*this, &point, cancel, {}), formula, channels_,
                             BlaBuilding{cancel, false});
}

std::unique_ptr<CriticalPoint> WrittenReference::made_at(std::size_t phase, const BigComplex& point) const {
  const std::int64_t bits = bits_for(seed(true));
  ExactWrittenOrbit orbit(*map, ExactWrittenOrbit::State{{point}, phase}, seed(true).c, false, bits);
  orbit.step();
  if (!orbit.z().is_finite()) return nullptr;
  const double first_step = abs((orbit.z() - point).value()).narrow();
  if (first_step < 16 * map->converge) return nullptr;
  const bool is_start = !formula.is_julia() && phase == 0 && (point - first_z_).value().exponent < 16 - bits;
  auto made = std::make_unique<CriticalPoint>();
  made->phase = phase;
  made->point = is_start ? first_z_ : point.with_bits(bits);
  made->place = made->point.value().narrow();
  made->first_step = first_step;
  made->is_start = is_start;
  return made;
}

const CriticalPoint* WrittenReference::critical_point(std::size_t phase, const ComplexExp& z) const {
  constexpr double places = 0x1p20;
  constexpr std::int64_t rough_bits = 40;
  if (!map->rebases) return nullptr;
  const Program& program = map->step(phase);
  const Seed from = seed(true);
  const BigComplex zero(ComplexExp(), bits_for(from));
  // Newton's method does not apply to a step with folds, nor to a power that is not whole. Their critical points are
  // usually the formula's start, or 0.
  const auto close_by = [&](const BigComplex& point) {
    return abs(z - point.value()) < FloatExp(near_critical_distance);
  };
  std::optional<BigComplex> rough = map->analytic ? critical_point_near(program, from.c, z, rough_bits) : std::nullopt;
  const bool is_solved = rough.has_value();
  if (!is_solved && (!map->analytic || program.cuts > 0))
    rough = close_by(first_z_) ? first_z_ : close_by(zero) ? std::optional(zero) : std::nullopt;
  if (!rough) return nullptr;
  const Complex place{std::round(rough->value().narrow().re * places) / places,
                      std::round(rough->value().narrow().im * places) / places};
  const std::lock_guard lock(finding_);
  const auto [entry, fresh] = points_.try_emplace({phase, place.re, place.im});
  if (!fresh) return entry->second.get();
  std::optional<BigComplex> point;
  if (map->analytic) point = critical_point_near(program, from.c, ComplexExp(place), bits_for(from));
  if (!point && abs(place - first_z_.value().narrow()) < 1 / places) point = first_z_;
  if (!point && place == Complex{}) point = zero;
  if (point) entry->second = made_at(phase, *point);
  return entry->second.get();
}

}  // namespace mandelreel
