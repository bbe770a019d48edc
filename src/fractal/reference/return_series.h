#pragma once

#include "fractal/reference/reference_orbit.h"
#include "fractal/reference/return_map.h"

namespace mandelreel {

/// Carries the polynomial of a `ReturnMap` along the orbit of 0, a step or a bilinear approximation (BLA) at a time.
/// The ranges of w and c shrink as far as is needed for the polynomial to hold.
class ReturnSeries {
 public:
  /// Starts at step 1. The orbit must outlive this object.
  ReturnSeries(const ReferenceOrbit& orbit, const Formula& formula);

  /// The step of the orbit that the series has reached.
  [[nodiscard]] std::size_t step() const { return m_; }
  /// The orbit's point at that step.
  [[nodiscard]] const ComplexExp& point() const { return point_; }
  /// log2 of the greatest |w|^p that the series serves.
  [[nodiscard]] std::int64_t log_s() const { return log_s_; }
  /// log2 of a bound on the offset z.
  [[nodiscard]] double log_z() const { return rough_log2(size_) + static_cast<double>(unit_); }
  /// log2 of the |w| that the series' linear term takes to a z of the same size. Where the series has followed a
  /// minibrot's period, that is the size of the small Julia set about 0.
  [[nodiscard]] double log_kept_size() const;

  /// Moves on along the orbit, which must not be at its end.
  void advance();
  /// Shrinks the ranges, if need be, until the offsets are at most 2¹⁰⁰ times a size whose log2 is given. Terms of very
  /// different sizes would otherwise underflow.
  void keep_within_range_of(double log_size);

  /// The map from the start of the orbit to this step.
  [[nodiscard]] ReturnMap map() const;

 private:
  bool take_bla();
  void take_step();
  /// Adds this many times c to z.
  void add_c(const ComplexExp& factor);
  /// Shrinks the ranges until the terms fall off as they must, and rescales them.
  void fit();
  /// Divides the range of w^p by 2^`for_t`, and that of c by 2^`for_g`.
  void shrink(std::int64_t for_t, std::int64_t for_g);
  /// Sets `size_` and `slope_`, and brings `size_` near 1 if it has drifted far.
  void measure();

  const ReferenceOrbit& orbit_;
  int power_;
  bool julia_;
  std::size_t m_ = 1;
  ComplexExp point_;
  TaylorSeries z_;         ///< Over 2^unit_.
  std::int64_t unit_ = 0;  ///< The exponent of `z_`, `size_` and `slope_`.
  double size_ = 1;        ///< A bound on |z|.
  double slope_ = 1;       ///< A bound on |∂z/∂t|.
  std::int64_t log_s_ = 0;
  std::int64_t log_c_;
  double term_error_ = 0;
  double log_peak_ = 0;
};

}  // namespace mandelreel
