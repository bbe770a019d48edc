#include "fractal/reference/written_orbit.h"

#include "fractal/samples/accumulators.h"
#include "fractal/written/critical_point.h"

namespace mandelreel {

namespace {

/// Products of values between 2^−this and 2^this stay within a double's range.
constexpr std::int64_t log_ordinary_value = 300;
/// A step that contracts, and whose `log_reach` is below this, is taken to be near a critical point.
constexpr double log_near_reach = -6;
constexpr double near_distance = 0x1p-4;
/// The most searches for critical points that one orbit makes.
constexpr int most_searches = 48;
/// Bits of precision beyond those that z^p + c needs, to allow for cancellation within an expression.
constexpr std::int64_t written_spare_bits = 96;

float log_of(const FloatExp& size) { return static_cast<float>(std::max(log2(size), -Bla::unbounded)); }

/// Finds the critical points near an orbit, and remembers them.
class NearPoints {
 public:
  explicit NearPoints(const WrittenReference& reference) : reference_(reference) {}

  void note(WrittenStep& step, std::size_t phase, const BigComplex& z) {
    if (reference_.map.remembers || step.log_reach > log_near_reach || step.slopes.by_z.exponent >= 0) return;
    const auto found = std::ranges::find_if(known_, [&](const CriticalPoint* each) {
      return each->phase == phase &&
             log2(abs((z - each->point).value())) < std::min(std::log2(near_distance), step.log_reach + 16.0);
    });
    step.near = found != known_.end()          ? *found
                : ++searches_ <= most_searches ? reference_.critical_point(phase, z.value())
                                               : nullptr;
    if (step.near == nullptr) return;
    if (std::ranges::count(known_, step.near) == 0) known_.push_back(step.near);
    step.gap = (z - step.near->point).value();
  }

 private:
  const WrittenReference& reference_;
  std::vector<const CriticalPoint*> known_;
  int searches_ = 0;
};

}  // namespace

WrittenStep::WrittenStep(const Program& program, const ExactProgram& run, const StepSlopes& derivatives)
    : slopes(derivatives) {
  bool ordinary = true;
  for (const BigComplex& each : run.values()) {
    const PartsExp& parts = tiny.emplace_back(each.parts());
    values.push_back({parts.re.narrow(), parts.im.narrow()});
    for (const FloatExp& part : {parts.re, parts.im})
      ordinary &= part.is_zero() || std::abs(part.exponent) < log_ordinary_value;
  }
  if (ordinary) tiny = std::vector<PartsExp>();
  const StepBounds within = bounds(program);
  log_bend = log_of(within.bend);
  log_reach = within.bend.is_zero() ? log_of(unbounded_offset) : log_of(widest(slopes.by_z) / within.bend);
  log_clear = log_of(within.clear);
}

StepBounds WrittenStep::bounds(const Program& program) const {
  std::vector<PartsExp> all(values.size());
  for (std::size_t i = 0; i < all.size(); ++i) all[i] = value(i);
  return {program, all, slopes};
}

WrittenOrbit::WrittenOrbit(const WrittenReference& reference, const CriticalPoint* from, Cancel cancel,
                           const OrbitProgress& progress) {
  follow(reference, from, cancel, progress);
  double average = 0;
  for (const WrittenStep& step : steps_) {
    stripes_.push_back(static_cast<float>(average));
    average = average * stripe_decay + stripe_term(step.value(Program::z).whole());
  }
  if (reference.map.remembers || last() < 2) return;
  const auto step_from = [&](std::size_t m) {
    const WrittenStep& step = steps_[m];
    const float clear = std::min(step.log_clear, step.log_leave);
    return FoldedBla{step.slopes.by_z, step.slopes.by_c, {step.log_reach, step.log_reach}, {clear, clear}};
  };
  // Build on one thread: this orbit may be computed inside a task that other threads wait for.
  const BlaBuilding building{cancel, false};
  blas_.begin(last() - 1, building, [&](std::size_t first, std::size_t count) {
    FoldedBla run = step_from(first + 1);
    for (std::size_t k = 1; k < count; ++k) run = run.then(step_from(first + 1 + k));
    return run;
  });
  blas_.complete(building);
}

void WrittenOrbit::follow(const WrittenReference& reference, const CriticalPoint* from, Cancel cancel,
                          const OrbitProgress& progress) {
  const WrittenMap& map = reference.map;
  const Seed seed = reference.seed(from != nullptr);
  const std::int64_t bits = seed.most_bits(reference.formula.power()) + written_spare_bits;
  const std::optional<BigComplex> first = from != nullptr ? from->point
                                          : seed.varies_z ? std::optional(BigComplex(seed.z, bits))
                                                          : std::nullopt;
  ExactWrittenOrbit exact(map, first, seed.c, seed.varies_z, bits, from != nullptr ? from->phase : 0);
  if (!first) start_.emplace(map.start, exact.start(), StepSlopes{{}, exact.d(), {}});
  ProgressMeter milestones(seed.bounds, max_length, progress);
  CycleDetector watch;
  NearPoints near_points(reference);
  std::optional<StepBounds> bounds_before;
  for (std::size_t m = 0;; ++m) {
    cancel.check();
    const std::size_t phase = exact.phase();
    const FloatExp spread = thinnest(exact.d()) * seed.bounds.radius;
    const ComplexExp d = exact.d_along_a_slant();
    const ExactProgram& run = exact.step();
    WrittenStep& step = steps_.emplace_back(map.step(phase), run, exact.slopes());
    near_points.note(step, phase, exact.previous());
    const ComplexExp z = step.value(Program::z).whole();
    const StepBounds bounds = step.bounds(map.step(phase));
    const FloatExp lasting = bounds.offset_within(exact.clearance());
    step.log_leave = log_of(std::min(lasting, std::max(FloatExp(1), abs(z)) * plain_offset));
    if (bounds_before)
      steps_[m - 1].log_leave = std::min(steps_[m - 1].log_leave, log_of(bounds_before->offset_within(lasting)));
    bounds_before = bounds;
    milestones.pass(m + 1, d);
    if (lasting.is_zero()) return;
    if (m == 0) continue;
    // Rebasing loses nothing at the period of a nucleus in view, nor on a cycle.
    if (step.near != nullptr && abs(step.gap) < spread) return;
    if (!seed.varies_z && (step.near != nullptr || phase == 0) &&
        watch.settled(step.near != nullptr ? step.gap : z, d, m))
      return;
    if ((cut_short_ = m > seed.bounds.limit)) return;
  }
}

std::size_t WrittenOrbit::bytes() const {
  return steps_.size() * (sizeof(WrittenStep) + steps_.front().values.size() * sizeof(Complex)) + blas_.bytes();
}

WrittenReference::WrittenReference(const Formula& iterated, const ReferenceBounds& served, Cancel cancel,
                                   const OrbitProgress& progress)
    : formula(iterated), map(std::get<Written>(iterated.rule)), bounds_(served) {
  start_ = std::make_unique<const WrittenOrbit>(*this, nullptr, cancel, progress);
}

Seed WrittenReference::seed(bool critical) const {
  return critical || !formula.is_julia() ? Seed::critical(formula, bounds_) : Seed::julia_centre(formula, bounds_);
}

const WrittenOrbit& WrittenReference::orbit_of(const CriticalPoint& point, Cancel cancel) const {
  if (point.is_start) return *start_;
  const std::lock_guard lock(point.making);
  return point.orbit ? *point.orbit : point.orbit.emplace(*this, &point, cancel, OrbitProgress());
}

const CriticalPoint* WrittenReference::critical_point(std::size_t phase, const ComplexExp& z) const {
  constexpr double places = 0x1p20;
  constexpr std::int64_t rough_bits = 40;
  const Program& program = map.step(phase);
  const Seed from = seed(true);
  const std::int64_t bits = from.most_bits(formula.power()) + written_spare_bits;
  const BigComplex zero(ComplexExp(), bits);
  const BigComplex start =
      formula.is_julia() ? zero : ExactProgram(map.start, bits).run(zero, BigComplex(from.c, bits), zero);
  // Newton's method does not apply to a step with folds. Its critical points are usually the formula's start, or 0.
  const auto close_by = [&](const BigComplex& point) { return abs(z - point.value()) < FloatExp(near_distance); };
  const std::optional<BigComplex> rough = program.analytic  ? critical_point_near(program, from.c, z, rough_bits)
                                          : close_by(start) ? start
                                          : close_by(zero)  ? std::optional(zero)
                                                            : std::nullopt;
  if (!rough) return nullptr;
  const Complex place{std::round(rough->value().narrow().re * places) / places,
                      std::round(rough->value().narrow().im * places) / places};
  const std::lock_guard lock(finding_);
  const auto [entry, fresh] = points_.try_emplace({phase, place.re, place.im});
  const std::optional<BigComplex> point = !fresh ? std::nullopt
                                          : program.analytic
                                              ? critical_point_near(program, from.c, ComplexExp(place), bits)
                                              : rough;
  if (point) {
    const bool is_start = !formula.is_julia() && phase == 0 && !map.start.instructions[map.start.result].varies &&
                          (*point - start).value().exponent < 16 - bits;
    entry->second = std::make_unique<CriticalPoint>(phase, is_start ? start : point->with_bits(bits), is_start);
  }
  return entry->second.get();
}

}  // namespace mandelreel
