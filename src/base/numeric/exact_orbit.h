#pragma once

#include <memory>

#include "base/numeric/big_complex.h"
#include "base/numeric/decimal.h"
#include "base/numeric/double_double.h"
#include "base/numeric/step.h"

namespace mandelreel {

/// Iterates z ← z^power + c in multiprecision (MPFR), for reference orbits and for checking faster methods.
class ExactOrbit {
 public:
  /// `bits` is the starting precision and the most that `set_precision` can ask for.
  ExactOrbit(const Point& z, const Point& c, int power, std::int64_t bits);
  ExactOrbit(const ExactOrbit&) = delete;
  ExactOrbit& operator=(const ExactOrbit&) = delete;
  ~ExactOrbit();

  void step();
  /// Does one iteration of the given formula instead of z^power + c, and returns the values that it passed through.
  StepValues step(const Step& step);
  /// Works with at least `bits` from here on, rounded up to whole machine words.
  void set_precision(std::int64_t bits);

  /// The current z, rounded to a double's precision, with one exponent for both parts.
  [[nodiscard]] ComplexExp value() const;
  [[nodiscard]] PartsExp parts() const;          ///< The current z, with an exponent for each part.
  [[nodiscard]] LongComplex long_value() const;  ///< The current z, to about 106 bits.
  [[nodiscard]] BigComplex exact_value() const;  ///< The current z at full precision, in binary.
  [[nodiscard]] Point point() const;             ///< The current z at full precision, as decimals.

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace mandelreel
