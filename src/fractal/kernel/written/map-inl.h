// The kernel's *map* (a formula's arithmetic, with the state of one tile) for a formula that the user typed as
// expressions. It goes through the same series, groups, bilinear approximations, rebasing, queues and channels as the
// built-in maps. Its steps are compiled when the scene is read, and its orbits end by rules of their own.
//
// written_kernel.cpp makes a `WrittenTile` for each tile, and every stage takes it as `tile`. z is an orbit's
// value, and d its derivative by the sample's position. The formula's other variables are its *memory*.

#if defined(MANDELREEL_FRACTAL_KERNEL_WRITTEN_MAP_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef MANDELREEL_FRACTAL_KERNEL_WRITTEN_MAP_INL_H
#undef MANDELREEL_FRACTAL_KERNEL_WRITTEN_MAP_INL_H
#else
#define MANDELREEL_FRACTAL_KERNEL_WRITTEN_MAP_INL_H
#endif

#include <hwy/highway.h>

#include <boost/container/static_vector.hpp>

#include "fractal/kernel/common/batch-inl.h"
#include "fractal/kernel/common/conformal_context-inl.h"
#include "fractal/kernel/common/schedule-inl.h"
#include "fractal/kernel/written/interpreter-inl.h"
#include "fractal/reference/written_reference.h"

HWY_BEFORE_NAMESPACE();
namespace mandelreel::HWY_NAMESPACE {
namespace {

/// A double places a sample within 2⁻¹³ of its spacing while |d| is at least this share of max(|z|, 1).
constexpr double least_vouched_d = 0x1p-40;

template <class Derivative, std::size_t Count>
using Memory = boost::container::static_vector<Offsets<Derivative, Count>, max_variables - 1>;

/// The offsets of all of a formula's variables.
template <class Derivative, std::size_t Count>
struct WrittenOffsets : Offsets<Derivative, Count> {
  Memory<Derivative, Count> memory;
};

/// Variable number `i` of a group or of its `Values`. Number 0 is z.
template <class Holder>
HWY_INLINE auto& variable(Holder& holder, std::size_t i) {
  return i == 0 ? static_cast<decltype(holder.memory[0])>(holder) : holder.memory[i - 1];
}

/// A group of samples or probes. Its variables share its unit. With no reference they are whole values.
template <class Derivative, std::size_t Count>
struct WrittenGroup : Group<Derivative, WrittenReferenceOrbit, Count> {
  using Base = Group<Derivative, WrittenReferenceOrbit, Count>;
  using Values = WrittenOffsets<Derivative, Count>;
  static constexpr bool has_memory = true;

  Memory<Derivative, Count> memory;
  std::uint32_t misplaced = 0;  ///< A bit for each lane for which the formula's `start` could not be perturbed.
  bool has_rebased = false;

  [[nodiscard]] std::size_t variables() const { return 1 + memory.size(); }
  [[nodiscard]] const WrittenStep& step() const { return this->reference->at(this->m); }
  /// Whether the group has just rebased onto the critical point at which its orbit starts.
  [[nodiscard]] bool is_at_critical_point() const { return has_rebased && this->m == 0; }

  /// log2 of a bound on the offsets of all the variables, at their true size.
  [[nodiscard]] HWY_INLINE double log_z() const {
    double largest = this->z_size;
    for (const auto& each : memory)
      largest = std::max(largest, this->greatest_of([&](std::size_t i) HWY_ATTR { return size(each.z.vector(i)); }));
    return rough_log2(largest) + static_cast<double>(this->unit);
  }

  /// The same, with the offsets of c.
  [[nodiscard]] HWY_INLINE double log_offset() const { return std::max(log_z(), this->log_c); }

  HWY_INLINE void assign(const Values& values) {
    Base::assign(values);
    memory = values.memory;
  }

  HWY_INLINE void take_place_of(const auto& other) {
    Base::take_place_of(other);
    has_rebased = other.has_rebased;
  }
};

/// A vector of samples at their last step, from z to z′.
template <class Derivative>
struct LastStep {
  enum Kind {
    escaped,
    converged,
    dust,
    gauged,  ///< The formula's condition failed, and `from` and `to` are its `Gauge`.
    stopped  ///< The formula's condition failed, and it has no gauge.
  };

  Varying<Derivative> from, to;  ///< z and z′, or for a sample that converged the two steps that led to them.
  ComplexVec last;               ///< z′, or the direction of z if z′ is vast.
  Vec kind;
  Vec n;   ///< The steps taken before this one.
  Vec id;  ///< The sample's index in the tile's arrays, or −1 in an empty lane.

  static HWY_INLINE ComplexVec last_of(ComplexVec now, ComplexVec next) {
    const Mask ordinary = size(next) < all(1e30);
    return hn::AllTrue(tag, ordinary) ? next : choose(ordinary, next, now * (all(1.0) / (size(now) + all(1e-300))));
  }

  /// `before` is the value one step before `now`. `converging` marks the lanes that end by converging.
  static HWY_INLINE LastStep of(const Varying<Derivative>& before, const Varying<Derivative>& now,
                                const Varying<Derivative>& next, Mask converging, Vec n, Vec id) {
    const auto progress = [&](const Varying<Derivative>& a, const Varying<Derivative>& b) HWY_ATTR {
      return any(converging)
                 ? Varying<Derivative>{choose(converging, b.z - a.z, b.z), choose(converging, b.d - a.d, b.d)}
                 : b;
    };
    return {progress(before, now),
            progress(now, next),
            last_of(now.z, next.z),
            hn::IfThenElseZero(converging, all(double{converged})),
            n,
            id};
  }

  /// Calls `visit` with all the member vectors, for `QueueOf`.
  template <class Self, class Visit>
  static HWY_INLINE void columns(Self& s, const Visit& visit) {
    if constexpr (is_conformal<Derivative>) {
      visit(s.from.z.re, s.from.z.im, s.from.d.re, s.from.d.im, s.to.z.re, s.to.z.im, s.to.d.re, s.to.d.im, s.last.re,
            s.last.im, s.kind, s.n, s.id);
    } else {
      visit(s.from.z.re, s.from.z.im, s.from.d.x.re, s.from.d.x.im, s.from.d.y.re, s.from.d.y.im, s.to.z.re, s.to.z.im,
            s.to.d.x.re, s.to.d.x.im, s.to.d.y.re, s.to.d.y.im, s.last.re, s.last.im, s.kind, s.n, s.id);
    }
  }
};

/// What is kept of each sample by its id, and so need not move through the queues. Variables are whole values.
template <class Derivative>
class KeptValues {
 public:
  void reset(const WrittenMap& map) {
    variables_ = map.variables;
    values_.resize(tile_area * variables_);
    errors_.resize(values_.size());
    if (map.converge > 0) std::ranges::fill(values_, LoneVarying<Derivative>{});
    rebased_at.fill(-1);
  }

  /// Variable number `i` of the memory, from 1. Number 0 is z one step earlier, for a formula that tests convergence.
  [[nodiscard]] LoneVarying<Derivative>& value(std::size_t id, std::size_t i) { return values_[id * variables_ + i]; }
  /// The rounding error of a variable, while the sample is watched.
  [[nodiscard]] Complex& error(std::size_t id, std::size_t i) { return errors_[id * variables_ + i]; }

  Plane<double> rebased_at;  ///< The count at which each sample last rebased.

 private:
  std::size_t variables_ = 0;
  std::vector<LoneVarying<Derivative>> values_;
  std::vector<Complex> errors_;
};

/// Of the plain queues, `imprecise` holds the samples whose rounding errors are watched, and `escaped` stays empty.
template <class Derivative>
struct WrittenWorkspace : WorkspaceOf<WholeOf<Derivative>, BatchOf<WrittenGroup<Derivative, block_size>>> {
  QueueOf<LastStep<Derivative>> ended;
  KeptValues<Derivative> kept;
  Registers registers;
  RoutineRunner runner;
};

/// The counterpart of `ConformalContext` for a formula that is not analytic.
struct SkewedContext : TileContext<Matrix> {
  SkewedContext(const Lattice& given, std::size_t steps, const TileRequest& request, Samples& out, SamplePlanes& kept,
                Cancel stop)
      : TileContext(given, given.axes(), steps, request, out, kept, stop), lattice(given) {}

  [[nodiscard]] static Complex conformal(Complex position) { return position; }

  const Lattice& lattice;
};

/// One tile of a written formula. `Kind` is the type of d. `deep` is the reference, if there is one.
template <class Kind>
struct WrittenTile : std::conditional_t<is_conformal<Kind>, ConformalContext<true>, SkewedContext> {
  using Context = std::conditional_t<is_conformal<Kind>, ConformalContext<true>, SkewedContext>;
  using Probes = WrittenGroup<Kind, probe_count>;
  using Work = WrittenWorkspace<Kind>;
  using Batch = typename Work::Batch;

  /// Stands for no orbit in a `Visit`, whose z is then a whole value.
  static constexpr std::size_t no_orbit = SIZE_MAX;

  WrittenTile(const Lattice& given, const std::shared_ptr<const WrittenMap>& compiled, const WrittenReference* deep,
              const TileRequest& request, Samples& out, Work& workspace, Cancel stop)
      : Context(given, compiled->of_phase.size(), request, out, workspace.planes, stop),
        map(*compiled),
        work(workspace),
        describes_cycles(out.channels.has(Channel::cycle)),
        exact_centre(given.centre) {
    work.ended.take();
    work.registers.fit(map);
    work.runner.prepare(compiled, given.options.machine_code);
    follow(deep);
  }

  /// Takes the reference that samples follow from here on.
  void follow(const WrittenReference* deep) {
    reference = deep;
    points_.clear();
    if (deep != nullptr) points_ = deep->start().orbit().passed;
    work.kept.reset(map);
  }

  /// The point of the plane at which a sample lies.
  [[nodiscard]] Point point_of(std::size_t id) const {
    return exact_centre + ComplexExp(this->offset(id), this->axes.exponent);
  }

  /// The |d|, as a share of max(|z|, 1), below which plain doubles are not trusted without watching their errors.
  [[nodiscard]] double least_d() const { return reference != nullptr ? this->least_plain_d : least_vouched_d; }

  /// The lanes whose d is so small that they should not go on in plain doubles unwatched.
  [[nodiscard]] HWY_INLINE Mask is_thin(const Varying<Kind>& value, double margin = 1) const {
    return thinner_than(value.d, hn::Max(size(value.z), all(1.0)) * all(least_d() * margin));
  }

  /// The same for a variable other than z, whose derivative may have only one direction, or be 0.
  [[nodiscard]] HWY_INLINE Mask is_thin_memory(const Varying<Kind>& value, double margin) const {
    const Vec d_size = size(value.d);
    return hn::And(d_size > all(0.0), d_size < hn::Max(size(value.z), all(1.0)) * all(least_d() * margin));
  }

  /// How many variables, from the first, need their precision checked. The others follow z, or are exact.
  [[nodiscard]] std::size_t checked_variables() const { return map.rebases ? 1 : map.continuous; }

  /// The least that a step adds to d, over 2^unit.
  [[nodiscard]] double least_drift(std::int64_t unit) const { return map.steps_read_c ? extent(this->drift(unit)) : 0; }

  /// The last step of a vector of samples. `now(number)` and `next(number)` give each variable before and after it.
  /// `before` is z a step earlier still, and `failing` marks the lanes that the formula's condition ends.
  template <class Now, class Next>
  [[nodiscard]] HWY_INLINE LastStep<Kind> last_step(const Varying<Kind>& before, const Now& now, const Next& next,
                                                    Mask converging, Mask failing, Vec n, Vec id) const {
    auto row = LastStep<Kind>::of(before, now(0), next(0), converging, n, id);
    if (map.shown != 0) row.last = row.last_of(now(map.shown).z, next(map.shown).z);
    if (!any(failing)) return row;
    row.kind = hn::IfThenElse(failing, all(static_cast<double>(map.gauge ? row.gauged : row.stopped)), row.kind);
    if (!map.gauge) return row;
    const auto gauge = [&, measure = map.gauge->measure](Varying<Kind>& held, const Varying<Kind>& value) HWY_ATTR {
      ComplexVec z = value.z * all(measure.factor);
      if (measure.part != Measure::Part::modulus)
        z = {measure.part == Measure::Part::real ? hn::Max(z.re, all(0.0)) : z.re, all(0.0)};
      held = {choose(failing, z, held.z), choose(failing, rotated(value.d, measure.factor), held.d)};
    };
    gauge(row.from, now(map.gauge->variable));
    gauge(row.to, next(map.gauge->variable));
    return row;
  }

  /// The registers of c, for setting them.
  [[nodiscard]] HWY_INLINE ValueRegisters<Kind> given() const {
    work.runner.forget_prologue();
    return registers(Bank::given);
  }

  [[nodiscard]] HWY_INLINE ValueRegisters<Kind> registers(Bank bank, std::size_t number = 0) const {
    return work.registers.template value<Kind>(bank, number);
  }

  /// Runs one of a program's routines for at least the first `width` lanes.
  HWY_INLINE void run(const Program& program, const Routine& routine, std::size_t width,
                      const Complex* coefficients = nullptr) const {
    work.runner.run(program, routine, work.registers, width, coefficients);
  }

  [[nodiscard]] static bool is_proved_inside(std::size_t /*id*/) { return false; }

  /// An orbit that returns is not converging to a fixed point if it lies much nearer to a critical point than that
  /// does.
  [[nodiscard]] bool may_settle(const Visit<Kind>& visit) const {
    if (map.has_condition) return false;
    return map.converge == 0 || 8 * extent(visit.z) * pow2(visit.unit) < points_[visit.orbit]->first_step;
  }

  void settle(std::size_t id, const Visit<Kind>& visit) {
    if (describes_cycles) settled.emplace_back(id, visit);
  }

  // Rebasing.

  /// The number by which a `Visit` names a critical point's orbit.
  std::size_t number_of(const CriticalPoint* point) {
    const auto number = static_cast<std::size_t>(std::ranges::find(points_, point) - points_.begin());
    if (number == points_.size()) points_.push_back(point);
    return number;
  }

  /// The critical orbit with this number, and its first *phase*: which of a hybrid's steps comes first.
  [[nodiscard]] std::pair<const WrittenReferenceOrbit*, std::size_t> critical_orbit(std::size_t number) const {
    return {&reference->orbit_of(*points_[number], this->cancel), points_[number]->phase};
  }

  /// A critical point near a whole value from which the step contracts strongly, or null.
  const CriticalPoint* critical_point_near(std::size_t phase, Complex z) {
    constexpr double farthest = 0.5;
    const CriticalPoint* nearest = nullptr;
    double least = farthest;
    for (const CriticalPoint* point : points_) {
      if (point->phase == phase && abs(z - point->place) < least) least = abs(z - (nearest = point)->place);
    }
    if (nearest != nullptr || searches_left_ == 0) return nearest;
    nearest = reference->critical_point(phase, ComplexExp(z));
    nearest != nullptr&& abs(z - nearest->place) < farthest ? void(number_of(nearest)) : void(--searches_left_);
    return nearest;
  }

  /// Completes a batch of rebased samples with their memory. A critical orbit's own starts at 0.
  void recall_memory(Batch& batch) const {
    auto& group = batch.group;
    group.has_rebased = true;
    group.memory.resize(map.variables - 1);
    if (group.memory.empty()) return;
    const double factor = pow2(std::exchange(group.unit, 0));
    for_each_lane(group.live, [&](std::size_t lane) HWY_ATTR {
      group.set(lane, group.z.one(lane) * factor, group.d.one(lane) * factor);
      for (std::size_t i = 1; i < map.variables; ++i) {
        const LoneVarying<Kind>& kept = work.kept.value(batch.index(lane), i);
        variable(group, i).set(lane, kept.z, kept.d);
      }
    });
  }

  const WrittenMap& map;
  Work& work;
  const WrittenReference* reference = nullptr;  ///< Null when plain doubles serve throughout.
  bool describes_cycles;                        ///< Whether the tile holds `Channel::cycle`.
  Point exact_centre;                           ///< The point from which offsets are measured.
  PassLengths watched_lengths{true};
  /// The samples that can follow neither the reference nor plain doubles accurately.
  std::vector<std::uint16_t> stranded;
  std::vector<std::pair<std::size_t, Visit<Kind>>> settled;  ///< Each settled sample's id and state.

 private:
  std::vector<const CriticalPoint*> points_;  ///< The critical points met so far, indexed by `number_of`.
  int searches_left_ = 4;                     ///< How many more searches for a critical point may fail.
};

}  // namespace
}  // namespace mandelreel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
