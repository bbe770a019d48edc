#pragma once

#include <span>

#include "fractal/formula/formula.h"

namespace mandelreel {

/// The offsets and the accuracy for which a bilinear approximation (BLA) must be valid.
struct BlaQuery {
  double log_z;                     ///< log2 of the size of z, a sample's offset from the reference orbit.
  double log_c;                     ///< log2 of the size of c, the sample's c minus the reference's.
  double log_share;                 ///< log2 of the relative error allowed in the result.
  bool summed = true;               ///< Whether that error bounds all the steps together, or each step alone.
  std::size_t furthest = SIZE_MAX;  ///< The step of the reference orbit that the BLA must not pass.
};

/// A run of steps as one bilinear approximation, or BLA: z ← A z + B c (Zhuoran, as described by C. Heiland-Allen
/// in "Deep zoom theory and practice (again)", 2022).
struct Bla {
  /// The log2 that stands for "no limit" in a `Validity`. Small enough to fit in a float.
  static constexpr double unbounded = 1e30;

  /// The radii of validity, as log2. Dropped terms are below a share ε of the result while log2 |z| − log2 ε < `z`, and
  /// likewise for c. So one table serves every depth and tolerance.
  struct Validity {
    float z = 0;
    float c = 0;
  };

  Complex a;  ///< A = `a` × 2^`a_exponent`.
  Complex b;  ///< B = `b` × 2^`b_exponent`.
  std::int32_t a_exponent = 0;
  std::int32_t b_exponent = 0;
  Validity each_step;  ///< Bounds each step's dropped term alone.
  Validity all_steps;  ///< Bounds the sum of all the steps' dropped terms.

  [[nodiscard]] bool suits(const BlaQuery& query) const {
    const Validity& validity = query.summed ? all_steps : each_step;
    return query.log_z - query.log_share < validity.z && query.log_c - query.log_share < validity.c;
  }

  /// A / 2^unit.
  [[nodiscard]] Complex a_over(std::int64_t unit) const { return a * pow2(a_exponent - unit); }
  /// B / 2^unit.
  [[nodiscard]] Complex b_over(std::int64_t unit) const { return b * pow2(b_exponent - unit); }
  /// Roughly log2 of the size of A z + B c, given log2 of the sizes of z and c. Only the exponents of A and B are used.
  [[nodiscard]] double log_result(double log_z, double log_c) const {
    return std::max(log_z + a_exponent, log_c + b_exponent);
  }

  /// The BLA of this one's steps followed by those of `next`.
  [[nodiscard]] Bla then(const Bla& next) const;
};

/// The validity of two dropped terms together: −log2 (2^−x + 2^−y), roughly.
inline double summed_validity(double x, double y) { return std::min(x, y) - rough_exp2(-std::abs(x - y)); }

/// The BLA of the steps taken from these consecutive points of a reference orbit.
Bla bla_over(std::span<const ComplexExp> points, const Formula& formula);
/// The same in plain doubles, which is quicker. No product of the steps' slopes may be near underflow when squared.
Bla bla_over(std::span<const Complex> points, const Formula& formula);

}  // namespace mandelreel
