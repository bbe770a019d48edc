#include "fractal/interior/cycle_finder.h"

#include "fractal/interior/single_orbit.h"

namespace mandelreel {
namespace {

/// Beside a double root Newton's method only halves its error, and it may have to go down to a double's rounding.
constexpr int most_newton_steps = 64;
/// From a neighbour's cycle, Newton's method needs two or three iterations.
constexpr int most_newton_steps_from_neighbour = 12;
/// The last correction must be below this share of |z|, for the second derivative at z to hold over its length.
constexpr double settled_step_share = 0x1p-8;
/// The multiplier is refined until its error is below this share of its distance from 1, or is all rounding.
constexpr double multiplier_share = 0x1p-7;
/// log2 of how near, as a share of z, an orbit must return for a shorter period to be tried.
constexpr double log_near_return = -5;
/// log2 of how much further from 0 than its start a search may stray.
constexpr double log_furthest_stray = 4;

double narrow(double size) { return size; }
double narrow(const FloatExp& size) { return size.narrow(); }

template <class Number>
class Finder final : public CycleFinder {
 public:
  Finder(const Lattice& lattice, const AnalyticReference* reference, Cancel cancel)
      : lattice_(lattice),
        reference_(reference),
        julia_(lattice.formula.is_julia()),
        step_(Orbit::number(lattice.step)),
        centre_(reference != nullptr ? Complex{} : lattice.centre.narrow()),
        constant_(reference != nullptr ? Complex{} : lattice.formula.constant.narrow()),
        cancel_(cancel) {}

  std::optional<AttractingCycle> search(Complex position, std::uint64_t longest, std::uint64_t effort) override {
    const std::uint64_t until = effort_ + effort;
    Orbit orbit = orbit_from({}, position);
    for (double nearest = HUGE_VAL; orbit.steps() < longest && effort_ < until && !orbit.escaped();) {
      advance(orbit, longest - orbit.steps());
      const double log_size = rough_log2(ComplexExp(orbit.whole()));
      if (log_size >= nearest) continue;
      nearest = log_size;
      if (auto cycle = solve({orbit.steps(), position, orbit.whole()}, most_newton_steps, until)) return cycle;
    }
    return std::nullopt;
  }

  std::optional<AttractingCycle> follow(const AttractingCycle& neighbour, Complex position) override {
    const Number z = Orbit::number(neighbour.z + neighbour.d * ComplexExp(position - neighbour.position));
    return solve({neighbour.period, position, z}, most_newton_steps_from_neighbour, UINT64_MAX);
  }

  // About a point of the cycle the map is linear in Koenigs's coordinate, out to some radius R that the orbit of 0
  // starts on. After n periods that orbit is at R t, with t = |multiplier|ⁿ. Koebe's theorems bound R from below by
  // its distance from the point, and put a disc of R / 4 inside the basin.
  TrappingDisc trap(const AttractingCycle& cycle, std::uint64_t effort) override {
    constexpr double best_t = 0.1;
    const double wanted = std::ceil(std::log(best_t) / std::log(std::max(cycle.multiplier, 1e-9)));
    const auto periods = static_cast<std::uint64_t>(std::min(wanted, 1e15 / static_cast<double>(cycle.period)));
    Orbit orbit = orbit_from({}, {});
    std::uint64_t end = periods * cycle.period;
    for (const std::uint64_t until = effort_ + effort; orbit.steps() < end;) {
      advance(orbit, end - orbit.steps());
      if (effort_ > until) end = (orbit.steps() + cycle.period - 1) / cycle.period * cycle.period;
    }
    const std::uint64_t done = end / cycle.period;
    // The point may be at any phase of the cycle.
    FloatExp nearest(4);
    for (std::uint64_t i = 0; i < cycle.period; ++i, advance(orbit, 1))
      nearest = std::min(nearest, abs(ComplexExp(orbit.whole()) - cycle.z));
    const double t = std::pow(cycle.multiplier, done);
    // Under a strong multiplier the distance is lost in the error of the point, and orbits settle at once anyway.
    const bool known = t > best_t * best_t;
    return {cycle.z, known ? nearest * ((1 - t) * (1 - t) / (4 * t) * 0.9) : FloatExp(), cycle.period, done == periods};
  }

  // The filled set is bounded, so by Schwarz's lemma no |d| along the orbit is much more than 1 / distance.
  double julia_depth(const AttractingCycle& cycle, Complex position) override {
    constexpr double log_faded = -8;
    constexpr std::uint64_t most_moves = 4096;
    Orbit orbit(lattice_.formula.power(), reference_ != nullptr ? &reference_->start() : nullptr, critical(),
                pixel(position), Number(constant_));
    Number d = step_;
    Size greatest = abs(d);
    std::uint64_t last_large = 0;
    for (std::uint64_t i = 0; i < most_moves && orbit.steps() <= last_large + cycle.period; ++i) {
      d = advance(orbit, UINT32_MAX).slope * d;
      greatest = std::max(greatest, abs(d));
      if (Orbit::log_size(d) > log2(FloatExp(greatest)) + log_faded) last_large = orbit.steps();
    }
    return narrow(Size(1) / greatest);
  }

  [[nodiscard]] std::uint64_t effort() const override { return effort_; }

 private:
  using Orbit = SingleOrbit<Number>;
  using Size = typename Orbit::Size;

  /// The effort of one `SingleOrbit::advance`, in plain steps of one vector lane.
  static constexpr std::uint64_t move_cost = std::is_same_v<Number, Complex> ? 100 : 400;

  struct Guess {
    std::uint64_t period;
    Complex position;
    Number z;
  };

  /// Where one period takes a guess, with the derivatives by its z and by the position.
  struct Round {
    Number z;
    Number by_z = Orbit::one();
    Number by_position, by_z_twice, by_both;
    Size error{};
    std::uint64_t shorter = 0;  ///< A divisor of the period after which the orbit came near its start.
  };

  [[nodiscard]] const ReferenceOrbit* critical() const {
    return reference_ != nullptr ? &reference_->critical : nullptr;
  }
  [[nodiscard]] Number pixel(Complex position) const {
    return step_ * Number(position + lattice_.origin) + Number(centre_);
  }

  [[nodiscard]] Orbit orbit_from(const Number& z, Complex position) const {
    return {lattice_.formula.power(), critical(), critical(), z, julia_ ? Number(constant_) : pixel(position)};
  }

  typename Orbit::Move advance(Orbit& orbit, std::uint64_t most) {
    cancel_.check();
    effort_ += move_cost;
    return orbit.advance(most);
  }

  std::optional<Round> go_round(const Guess& guess, std::uint64_t until) {
    Orbit orbit = orbit_from(guess.z, guess.position);
    Round round;
    for (double nearest = Orbit::log_size(guess.z) + log_near_return; orbit.steps() < guess.period;) {
      const auto [slope, bend, by_c, share] = advance(orbit, guess.period - orbit.steps());
      if (orbit.escaped() || effort_ > until) return std::nullopt;
      const Number bent = bend * round.by_z;
      round.by_both = slope * round.by_both + bent * round.by_position;
      round.by_z_twice = slope * round.by_z_twice + bent * round.by_z;
      round.by_position = slope * round.by_position + by_c * step_;
      round.by_z = slope * round.by_z;
      round.error = abs(slope) * round.error + orbit.rounded() * share;
      const double log_gap = Orbit::log_size(orbit.whole() - guess.z);
      if (log_gap < nearest && orbit.steps() < guess.period && guess.period % orbit.steps() == 0) {
        nearest = log_gap;
        round.shorter = orbit.steps();
      }
    }
    round.z = orbit.whole();
    round.error = round.error + abs(round.z) * 0x1p-53;
    return round;
  }

  // NOLINTNEXTLINE(misc-no-recursion): each call at least halves the period.
  std::optional<AttractingCycle> solve(Guess guess, int most_steps, std::uint64_t until) {
    const double log_furthest = Orbit::log_size(guess.z) + log_furthest_stray;
    bool mirrored = false;
    for (int i = 0; i < most_steps; ++i) {
      const std::optional<Round> round = go_round(guess, until);
      if (!round) break;
      const Number from_one = Orbit::one() - round->by_z;
      const double multiplier = narrow(abs(round->by_z));
      const double gap = narrow(abs(from_one));
      if (!(gap > 0 && multiplier < 0x1p100)) break;
      const Number step = (round->z - guess.z) / from_one;
      const Size noise = round->error * (1 / gap);
      // Kantorovich's theorem puts a true cycle within twice the step.
      const double error = narrow(abs(round->by_z_twice) * (abs(step) + noise)) * 2;
      const bool all_rounding = abs(step) < noise;
      const bool close = all_rounding || abs(step) < abs(guess.z) * settled_step_share;
      if (close && multiplier + error < 1 && (all_rounding || error < (1 - multiplier) * multiplier_share)) {
        if (round->shorter == 0) return described(guess, *round, step, multiplier + error);
        const auto shorter =
            solve({round->shorter, guess.position, guess.z}, most_newton_steps_from_neighbour, UINT64_MAX);
        return shorter ? shorter : described(guess, *round, step, multiplier + error);
      }
      if (!all_rounding && multiplier - 2 * error <= 1) {
        guess.z = guess.z + step;
      } else if (gap < 1 && !std::exchange(mirrored, true)) {
        // Near a cusp two cycles lie close together, and the other may attract.
        guess.z = guess.z + step + from_one / round->by_z_twice * 2.0;
      } else {
        break;
      }
      if (!(Orbit::log_size(guess.z) < log_furthest)) break;
    }
    return std::nullopt;
  }

  // For a power p, the (p − 1)-th root of the multiplier maps a component onto the unit disc.
  [[nodiscard]] AttractingCycle described(const Guess& guess, const Round& round, const Number& step,
                                          double multiplier) const {
    const Number d = round.by_position / (Orbit::one() - round.by_z);
    const double roots = lattice_.formula.power() - 1;
    const double root = roots == 1 ? multiplier : std::pow(multiplier, 1 / roots);
    const Size rate = abs(round.by_both + round.by_z_twice * d) * (root / (roots * multiplier));
    const double distance = Size() < rate ? narrow(Size(1 - root * root) / rate) : 0;
    return {guess.period,  guess.position, ComplexExp(guess.z + step),
            ComplexExp(d), multiplier,     std::min(distance, 1e30)};
  }

  const Lattice& lattice_;
  const AnalyticReference* reference_;
  bool julia_;
  Number step_;
  Complex centre_;
  Complex constant_;
  Cancel cancel_;
  std::uint64_t effort_ = 0;
};

}  // namespace

std::unique_ptr<CycleFinder> CycleFinder::of(const Lattice& lattice, const AnalyticReference* reference,
                                             Cancel cancel) {
  // Squares of offsets must stay within a double.
  constexpr std::int64_t least_narrow_exponent = -400;
  const int power = lattice.formula.is_julia() ? lattice.formula.power() : 1;
  if (lattice.step.exponent * power > least_narrow_exponent)
    return std::make_unique<Finder<Complex>>(lattice, reference, cancel);
  return std::make_unique<Finder<ComplexExp>>(lattice, reference, cancel);
}

}  // namespace mandelreel
