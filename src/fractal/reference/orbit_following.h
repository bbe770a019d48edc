#pragma once
// Shared by the reference orbits of all formulas: precision, cycle detection and progress.

#include <string>

#include "base/errors.h"
#include "fractal/reference/orbit.h"
#include "fractal/samples/tolerances.h"

namespace mandelreel {

/// Bits of precision beyond those of the view's radius. `poster_bits` tell apart the samples of a poster-sized picture,
/// and `spare_bits` add room for the errors that build up over the orbit.
constexpr std::int64_t poster_bits = 17;
constexpr std::int64_t spare_bits = poster_bits + 41;

/// The z₀ and c of a reference orbit, and which of the two varies across the view.
struct Seed {
  Point z;
  Point c;
  bool varies_z = false;
  ReferenceBounds bounds;

  /// The seed of the orbit of 0.
  static Seed critical(const Formula& formula, ReferenceBounds bounds) {
    if (!formula.is_julia()) return {{}, bounds.centre, false, bounds};
    // A sample that passes 0 at a pixel's distance r lands r^power from c, so the orbit must resolve that.
    bounds.radius = raised(std::min(bounds.radius, FloatExp(1)) * pow2(-poster_bits), formula.power());
    return {{}, formula.constant, false, bounds};
  }

  static Seed julia_centre(const Formula& formula, ReferenceBounds bounds) {
    bounds.stop_if_parabolic = false;
    return {bounds.centre, formula.constant, true, bounds};
  }

  /// The orbit's precision, in bits, while its derivative has modulus 1.
  [[nodiscard]] std::int64_t bits() const { return spare_bits + std::max<std::int64_t>(0, -bounds.radius.exponent); }
  /// The most bits of precision that the orbit may use. The derivative by z₀ can fall below 1, and the precision must
  /// then rise.
  [[nodiscard]] std::int64_t most_bits(int power) const { return varies_z ? bits() * (power + 1) : bits() + 32; }
};

/// Detects that an orbit has settled on a cycle, by Brent's algorithm. Each point is compared with an earlier closest
/// approach to 0, so that the orbit ends at such an approach.
class CycleDetector {
 public:
  /// Call after each step `n`, with z and its derivative d. True once both have returned to earlier values.
  bool settled(const ComplexExp& z, const ComplexExp& d, std::size_t n) {
    const auto steps = static_cast<double>(n);
    if (z.exponent == saved_z_.exponent && extent(z.mantissa - saved_z_.mantissa) < returned_share &&
        extent(d.narrow(saved_d_.exponent) - saved_d_.mantissa) * steps < returned_z_share) {
      return true;
    }
    if (const double size = rough_log2(z); size < closest_size_) {
      closest_size_ = size;
      closest_z_ = z;
      closest_d_ = d;
    }
    if (n >= window_end_) {
      saved_z_ = closest_z_;
      saved_d_ = closest_d_;
      closest_size_ = HUGE_VAL;
      window_end_ = 2 * n;
    }
    return false;
  }

 private:
  /// How closely z must return, as a share of its size. Far stricter than for a sample, since every sample will treat
  /// the result as a whole period.
  static constexpr double returned_share = 0x1p-30;

  ComplexExp saved_z_, saved_d_, closest_z_, closest_d_;
  double closest_size_ = HUGE_VAL;
  std::size_t window_end_ = 16;
};

/// Reports an orbit's progress, and throws `WorkError` if it runs beyond `longest` iterations. The estimate assumes
/// that the orbit ends at the iteration limit, or when the view's image has grown to the size of the set, whichever
/// comes first.
class ProgressMeter {
 public:
  ProgressMeter(const ReferenceBounds& bounds, std::size_t longest, const OrbitProgress& progress)
      : bounds_(bounds), longest_(longest), progress_(progress) {}

  /// Call after each step `n`, with the orbit's derivative d.
  void pass(std::size_t n, const ComplexExp& d) {
    if (n % steps_between != 0) return;
    if (n > longest_) {
      throw WorkError("the reference orbit is longer than " + std::to_string(longest_) +
                      " iterations; lower fractal.iterations to that or less");
    }
    const double grown = rough_log2(d) / std::max(1.0, -log2(bounds_.radius));
    done_ = std::max({done_, std::min(grown, 1.0), static_cast<double>(n) / static_cast<double>(bounds_.limit)});
    if (progress_) progress_(done_);
  }

 private:
  static constexpr std::size_t steps_between = 1 << 15;

  const ReferenceBounds& bounds_;
  std::size_t longest_;
  const OrbitProgress& progress_;
  double done_ = 0;
};

}  // namespace mandelreel
