#pragma once

#include <span>

#include "fractal/formula/formula.h"

namespace mandelreel {

/// What a BLA must reach.
struct BlaQuery {
  double log_z;                     ///< log2 of the sizes of the offsets z
  double log_c;                     ///< and c,
  double log_share;                 ///< and of the share of the result that may be dropped:
  bool summed = true;               ///< by all of its steps together, or else by each.
  std::size_t furthest = SIZE_MAX;  ///< The step of the reference that it must not pass.
};

/// A run of steps as one bilinear approximation, or BLA: z ← A z + B c (Zhuoran, as described by C. Heiland-Allen
/// in "Deep zoom theory and practice (again)", 2022).
struct Bla {
  /// As a log2, and within a float.
  static constexpr double unbounded = 1e30;

  /// Dropped terms are below a share ε of the result while log2 |z| − log2 ε < `z`, and likewise
  /// for c. So one table serves every depth and tolerance.
  struct Validity {
    float z = 0;
    float c = 0;
  };

  Complex a;
  Complex b;
  std::int32_t a_exponent = 0;
  std::int32_t b_exponent = 0;
  Validity each_step;
  Validity all_steps;  ///< For the sum of their dropped terms.

  [[nodiscard]] bool suits(const BlaQuery& query) const {
    const Validity& validity = query.summed ? all_steps : each_step;
    return query.log_z - query.log_share < validity.z && query.log_c - query.log_share < validity.c;
  }

  /// A and B, over 2^unit.
  [[nodiscard]] Complex a_over(std::int64_t unit) const { return a * pow2(a_exponent - unit); }
  [[nodiscard]] Complex b_over(std::int64_t unit) const { return b * pow2(b_exponent - unit); }
  /// A bound on log2 of the offset that it makes of offsets of these sizes, within the roughness of an exponent.
  [[nodiscard]] double log_result(double log_z, double log_c) const {
    return std::max(log_z + a_exponent, log_c + b_exponent);
  }

  /// This run and then another.
  [[nodiscard]] Bla then(const Bla& next) const;
};

/// The validity of two dropped terms together: −log2 (2^−x + 2^−y), roughly.
inline double summed_validity(double x, double y) { return std::min(x, y) - rough_exp2(-std::abs(x - y)); }

/// For the steps from these points of a reference.
Bla bla_over(std::span<const ComplexExp> points, const Formula& formula);

}  // namespace mandelreel
