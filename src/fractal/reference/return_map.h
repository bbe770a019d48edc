#pragma once

#include "base/numeric/floatexp.h"
#include "fractal/reference/taylor_series.h"

namespace mandelreel {

/// A *return map*: one polynomial for the steps of z^p + c that follow a pass near 0. An orbit whose value is w then
/// follows the orbit of 0, and its offset z from that orbit is a polynomial in
///
///     t = w^p / 2^log_s    and    g = (its c − the reference's c) / 2^log_c,
///
/// which holds for |t| ≤ 1 and |g| ≤ 1. Most maps end where the orbit of 0 has returned near 0, so that another map can
/// follow.
struct ReturnMap {
  std::size_t steps = 0;   ///< The steps that the map replaces, and so the step of the reference at which it ends.
  std::int64_t log_s = 0;  ///< log2 of the greatest |w|^p.
  std::int64_t log_c = 0;  ///< log2 of the greatest offset of c.
  std::int64_t unit = 0;   ///< `z` and `end` have been divided by 2^unit.
  TaylorSeries z;
  Complex end;  ///< The reference's point at which the map ends.
  /// The relative error that bilinear approximations and rounding have left in the terms of `z`.
  double term_error = 0;
  /// log2 of a bound on |∂z/∂t| at any of the steps, at its true size. That times |t| bounds |z| too.
  double log_peak = 0;
  /// Whether the reference is far nearer to 0 at the map's end than at any step before. Near a minibrot, such a map is
  /// one period.
  bool is_period = false;
};

}  // namespace mandelreel
