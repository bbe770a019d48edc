#include "fractal/reference/symmetry.h"

namespace mandelreel {

namespace {

/// The derivatives of the orbit's Z along it. Each is held over a power of 2 that changes only when it must, which is
/// several times as quick as normalising at every step, and rounds alike.
class Derivatives {
 public:
  [[nodiscard]] ComplexExp by_c() const { return by_c_.whole(); }
  /// The second derivative by c.
  [[nodiscard]] ComplexExp bend() const { return bend_.whole(); }
  /// The derivative by Z₁.
  [[nodiscard]] ComplexExp by_z() const { return by_z_.whole(); }

  /// Takes the step from this point.
  void step(const ComplexExp& z) {
    if (std::abs(z.exponent) < log_range && by_c_.fits(0) && bend_.fits(2 * by_c_.unit) && by_z_.fits(by_z_.unit)) {
      const Complex slope = z.narrow() * 2.0;
      bend_.value = slope * bend_.value + by_c_.value * by_c_.value * (2 * pow2(2 * by_c_.unit - bend_.unit));
      by_c_.value = slope * by_c_.value + Complex{pow2(-by_c_.unit), 0};
      by_z_.value = slope * by_z_.value;
      return;
    }
    const ComplexExp slope = z * 2.0;
    bend_ = Held::of(slope * bend() + by_c() * by_c() * 2.0);
    by_c_ = Held::of(slope * by_c() + ComplexExp(Complex{1, 0}));
    by_z_ = Held::of(slope * by_z());
  }

 private:
  static constexpr std::int64_t log_range = 200;

  struct Held {
    Complex value;
    std::int64_t unit = 0;

    static Held of(const ComplexExp& number) { return {number.mantissa, number.exponent}; }
    [[nodiscard]] ComplexExp whole() const { return ComplexExp(value, unit); }
    /// Whether a step, which adds a term over 2^added_unit, can neither overflow nor lose the value to underflow.
    [[nodiscard]] bool fits(std::int64_t added_unit) const {
      return extent(value) < pow2(log_range) && extent(value) > pow2(-log_range) && added_unit - unit < log_range;
    }
  };

  Held by_c_{{1, 0}};
  Held bend_;
  Held by_z_{{1, 0}};
};

}  // namespace

std::vector<SymmetryCentre> symmetry_centres(const Orbit& orbit, Cancel cancel) {
  // log2 of how many times nearer than every earlier nucleus a nucleus must be, for one correction of Newton's method
  // to find it.
  constexpr std::int64_t log_least_gap = 16;
  std::vector<SymmetryCentre> centres;
  Derivatives derivatives;
  FloatExp reach(1);
  for (std::size_t period = 1; period < orbit.points.size(); ++period) {
    cancel.check();
    const ComplexExp z = orbit.widened(period, orbit.points[period]);
    if (const ComplexExp by_c = derivatives.by_c(); z.exponent - by_c.exponent <= reach.exponent + 2) {
      const ComplexExp bend = derivatives.bend();
      const ComplexExp offset = z / by_c * -1.0;
      const FloatExp straight = bend.is_zero() ? reach : std::min(reach, abs(by_c / bend) * 2.0);
      if (period > 1 && offset.exponent + log_least_gap < straight.exponent)
        centres.push_back({offset, FloatExp(1) / abs(by_c * derivatives.by_z()), straight, abs(by_c)});
      reach = std::min(reach, abs(offset));
    }
    if (z.is_zero()) break;
    derivatives.step(z);
  }
  return centres;
}

}  // namespace mandelreel
