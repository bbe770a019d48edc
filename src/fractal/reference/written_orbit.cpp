#include "fractal/reference/written_orbit.h"

#include <algorithm>

#include "fractal/reference/written_reference.h"
#include "fractal/samples/tolerances.h"

namespace mandelreel {
namespace {

/// A step that contracts, and whose reach is below 2 to this power, is taken to be near a critical point.
constexpr double log_near_reach = -6;
/// The most searches for critical points that one orbit makes.
constexpr int most_searches = 48;
/// Every sample has left an orbit by the time that it has magnified the view's radius to 2 to this power.
constexpr std::int64_t log_greatest_spread = 60;

/// Takes the steps of an orbit in multiprecision, and finds the critical points that they are near.
class StepReader {
 public:
  /// `searches` is how many times it may look for a critical point that is not among those `known`.
  StepReader(const WrittenReference& reference, const std::optional<ExactWrittenOrbit::State>& from, bool varies_z,
             std::int64_t bits, std::vector<const CriticalPoint*> known, int searches)
      : exact(*reference.map, from, reference.seed(true).c, varies_z, bits, ExactWrittenOrbit::Detail::coefficients),
        passed(std::move(known)),
        reference_(reference),
        searches_(searches) {}

  /// `spread` is how far apart the view's samples lie before the step.
  WrittenStep next(const FloatExp& spread) {
    const std::size_t phase = exact.state().phase;
    const Program& program = reference_.map->step(phase);
    const ExactProgram& run = exact.step();
    WrittenStep step(*reference_.map, program, run, exact.slopes());
    if (reference_.map->rebases && step.log.reach < log_near_reach && step.slopes.by_variables.gain(0).exponent < 0)
      find_near(step, phase, run[program.variables.front()], spread);
    return step;
  }

  ExactWrittenOrbit exact;
  std::vector<const CriticalPoint*> passed;

 private:
  void find_near(WrittenStep& step, std::size_t phase, const BigComplex& z, const FloatExp& spread) {
    const auto found = std::ranges::find_if(passed, [&](const CriticalPoint* each) {
      return each->phase == phase &&
             log2(abs((z - each->point).value())) < std::min(std::log2(near_critical_distance), step.log.reach + 16.0);
    });
    const CriticalPoint* point = found != passed.end() ? *found
                                 : searches_-- > 0     ? reference_.critical_point(phase, z.value())
                                                       : nullptr;
    if (point == nullptr) return;
    if (std::ranges::count(passed, point) == 0) passed.push_back(point);
    const ComplexExp gap = (z - point->point).value();
    // Rebasing gains nothing if the other variables keep the next z far from the critical orbit's.
    FloatExp from_others;
    for (std::size_t i = 1; i < reference_.map->variables; ++i)
      from_others = from_others + widest(step.slopes.by_variables.at(0, i)) * abs(step.value(i).whole());
    const FloatExp apart = std::max(abs(gap), spread);
    if (floatexp_exp2(step.log.bend) * apart * apart < from_others) return;
    step.near = point;
    step.gap = gap;
  }

  const WrittenReference& reference_;
  int searches_;
};

/// Decides where a reference orbit ends.
class OrbitEnd {
 public:
  OrbitEnd(const Seed& seed, const WrittenMap& map, int power)
      : seed_(seed), map_(map), limit_(seed.bounds.limit), log_merged_(-seed.most_bits(power)) {}

  /// Whether no sample need take step `m`. `spread` and `d` are from before that step.
  bool is_at(std::size_t m, const WrittenStep& step, std::size_t phase, const FloatExp& spread, const ComplexExp& d) {
    if (m == 0) return false;
    const ComplexExp z = step.value(0).whole();
    // Rebasing loses nothing at the period of a nucleus in view, nor on a cycle.
    if (step.near != nullptr && abs(step.gap) < spread) return true;
    if (spread.exponent > log_greatest_spread + std::max<std::int64_t>(z.exponent, 0)) return true;
    if (seed_.varies_z || (!map_.steps_read_c && map_.continuous == 1)
            ? d.exponent < log_merged_
            : (step.near != nullptr || phase == 0) && watch_.settled(step.near != nullptr ? step.gap : z, d, m))
      return true;
    if (m == limit_ / 2) log_spread_half_way_ = spread.exponent;
    if (m > limit_ && is_worth_doubling(spread.exponent)) limit_ *= 2, log_spread_half_way_ = spread.exponent;
    return cut_short = m > limit_;
  }

  /// Whether the last step ended the orbit by so much that it ends every sample that still follows it.
  [[nodiscard]] bool is_clearly_after(const ExactWrittenOrbit& exact) const {
    constexpr double share = 0x1p-20;
    if (exact.ending() == ExactWrittenOrbit::Ending::none) return false;
    return exact.ending() != ExactWrittenOrbit::Ending::escaped ||
           FloatExp(map_.bailout * (1 + share)) < abs(exact.z().value());
  }

  bool cut_short = false;

 private:
  /// Under an automatic limit, an orbit goes on for as long as it is well on its way to resolving the view.
  [[nodiscard]] bool is_worth_doubling(std::int64_t log_spread) const {
    return seed_.bounds.stop_if_parabolic &&
           64 * (log_spread - log_spread_half_way_) > std::max<std::int64_t>(-log_spread, 512);
  }

  const Seed& seed_;
  const WrittenMap& map_;
  std::uint64_t limit_;
  std::int64_t log_merged_;  ///< In a Julia set, log2 of the derivative below which the view has merged into one orbit.
  std::int64_t log_spread_half_way_ = 0;
  CycleDetector watch_;
};

}  // namespace

WrittenOrbit WrittenOrbit::follow(const WrittenReference& reference, const CriticalPoint* from, Cancel cancel,
                                  const OrbitProgress& progress) {
  const WrittenMap& map = *reference.map;
  const Seed seed = reference.seed(from != nullptr);
  WrittenOrbit orbit{&reference, from != nullptr ? from->phase : 0, false, reference.bits_for(seed)};
  std::optional<ExactWrittenOrbit::State> first;
  if (from != nullptr || seed.varies_z)
    first = {{from != nullptr ? from->point : BigComplex(seed.z, orbit.bits)}, orbit.phase};
  StepReader reader(reference, first, seed.varies_z, orbit.bits, {}, most_searches);
  const ExactWrittenOrbit& exact = reader.exact;
  if (exact.start()) orbit.start.emplace(map, map.start, *exact.start(), exact.slopes());

  ProgressMeter milestones(seed.bounds, max_orbit_length, progress);
  OrbitEnd end(seed, map, reference.formula.power());
  // The derivatives of several variables take more memory, by the square of their number.
  const std::size_t blocks =
      most_uncompressed / CompressedOrbit::block / std::max<std::size_t>(map.continuous * map.continuous / 4, 1);
  const std::size_t held = std::min(seed.bounds.uncompressed, blocks * CompressedOrbit::block) + 1;
  for (bool has_ended = false;;) {
    cancel.check();
    const std::size_t m = orbit.points.empty() ? 0 : orbit.last() + 1;
    if (m == held) orbit.rest = Compressed{};
    if (orbit.rest && (m - held) % CompressedOrbit::block == 0) orbit.rest->starts.push_back(exact.state());
    const std::size_t phase = exact.state().phase;
    const FloatExp spread = thinnest(exact.d()) * seed.bounds.radius;
    const ComplexExp d = exact.d_along_a_slant();
    WrittenStep step = reader.next(orbit.rest ? FloatExp() : spread);
    const bool is_last = has_ended || exact.has_overflowed() || end.is_at(m, step, phase, spread, d);
    orbit.rest ? void(++orbit.rest->steps) : orbit.points.push_back(std::move(step));
    if (is_last) break;
    has_ended = end.is_clearly_after(exact);
    milestones.pass(m + 1, d);
  }
  orbit.cut_short = end.cut_short;
  orbit.passed = std::move(reader.passed);
  look_ahead(orbit.points, map);
  return orbit;
}

void WrittenOrbit::unpack(std::size_t block, std::span<WrittenStep> steps) const {
  StepReader reader(*reference, rest.value().starts[block], false, bits, passed, 0);
  for (WrittenStep& step : steps) step = reader.next({});
  look_ahead(steps, *reference->map);
}

WrittenBla WrittenOrbit::bla_over(std::span<const WrittenStep> steps, std::size_t /*from*/,
                                  const Formula& /*formula*/) {
  WrittenBla run = steps.front().bla();
  for (const WrittenStep& step : steps.subspan(1)) run = run.then(step.bla());
  return run;
}

Orbit WrittenOrbit::stored() const {
  Orbit orbit{.end = cut_short ? Orbit::End::limit : Orbit::End::complete};
  if (start) start->store(orbit.points);
  for (const WrittenStep& step : points) step.store(orbit.points);
  return orbit;
}

WrittenOrbit WrittenOrbit::from_stored(const Orbit& orbit, const WrittenReference& reference) {
  const WrittenMap& map = *reference.map;
  WrittenOrbit made{&reference, 0, orbit.end == Orbit::End::limit};
  std::span<const Complex> numbers = orbit.points;
  if (!reference.formula.is_julia()) made.start.emplace().load(numbers, map.start, map.continuous);
  while (!numbers.empty()) {
    const std::size_t phase = made.points.size() % map.of_phase.size();
    WrittenStep& step = made.points.emplace_back();
    if (!step.load(numbers, map.step(phase), map.continuous)) continue;
    const ComplexExp point = step.value(0).whole() - step.gap;
    const auto known = std::ranges::find_if(made.passed, [&](const CriticalPoint* each) {
      return each->phase == phase && abs(each->place - point.narrow()) < 0x1p-20;
    });
    step.near = known != made.passed.end() ? *known : reference.critical_point(phase, point);
    if (known == made.passed.end() && step.near != nullptr) made.passed.push_back(step.near);
  }
  return made;
}

std::size_t WrittenOrbit::bytes() const {
  constexpr std::size_t bytes_beside_digits = 160;
  const std::size_t of_a_start = reference->map->variables * (static_cast<std::size_t>(bits) / 4 + bytes_beside_digits);
  return points.size() * points.back().bytes() + (rest ? rest->starts.size() * of_a_start : 0);
}

}  // namespace mandelreel
