#pragma once

#include <span>

#include "fractal/formula/formula.h"

namespace mandelreel {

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

  /// The sizes of some offsets over the share that may be dropped, as log2, and by which measure.
  struct Query {
    double z;
    double c;
    Validity Bla::*measure;
    std::size_t furthest = SIZE_MAX;  ///< The step of the reference that it must not pass.
  };

  Complex a;
  Complex b;
  std::int32_t a_exponent = 0;
  std::int32_t b_exponent = 0;
  Validity each_step;
  Validity all_steps;  ///< For the sum of their dropped terms.

  [[nodiscard]] bool suits(const Query& query) const {
    return query.z < (this->*query.measure).z && query.c < (this->*query.measure).c;
  }
};

/// The validity of two dropped terms together: −log2 (2^−x + 2^−y), roughly.
inline double summed_validity(double x, double y) { return std::min(x, y) - rough_exp2(-std::abs(x - y)); }

/// For the steps from these points of a reference.
Bla bla_over(std::span<const ComplexExp> points, const Formula& formula);

/// For one run and then the next.
Bla merged(const Bla& first, const Bla& second);

}  // namespace mandelreel
