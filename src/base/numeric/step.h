#pragma once

#include "base/numeric/matrix.h"

namespace mandelreel {

/// Takes absolute values of some parts of z, and then negates some. Taking an absolute value is a *fold*.
struct Reflection {
  bool abs_x = false;
  bool abs_y = false;
  bool neg_x = false;
  bool neg_y = false;

  /// The reflection's Jacobian at any point whose real and imaginary parts have the same signs as `at`'s.
  [[nodiscard]] Matrix slope(Complex at) const {
    return {{(abs_x && at.re < 0) != neg_x ? -1.0 : 1.0, 0}, {0, (abs_y && at.im < 0) != neg_y ? -1.0 : 1.0}};
  }
  [[nodiscard]] Complex operator()(Complex z) const { return slope(z)(z); }

  friend bool operator==(const Reflection&, const Reflection&) = default;
};

/// One iteration of a formula: z ← after(before(z)^power) + c.
struct Step {
  Reflection before;
  int power = 2;
  Reflection after;

  [[nodiscard]] bool is_analytic() const { return before == Reflection{} && after == Reflection{}; }

  [[nodiscard]] Complex operator()(Complex z, Complex c) const {
    const Complex base = before(z);
    Complex product = base;
    for (int i = 1; i < power; ++i) product = product * base;
    return after(product) + c;
  }

  friend bool operator==(const Step&, const Step&) = default;
};

/// A complex number whose real and imaginary parts have an exponent each. Near a fold (an absolute value in the
/// formula), the smaller part matters as much as the larger.
struct PartsExp {
  FloatExp re;
  FloatExp im;

  [[nodiscard]] ComplexExp whole() const { return complex_exp_of(re, im); }
  /// A number whose parts have the same signs as this one's. Their magnitudes mean nothing.
  [[nodiscard]] Complex signs() const { return {re.mantissa, im.mantissa}; }
};

/// The inputs to the two reflections of one step.
struct StepValues {
  PartsExp z;      ///< z at the start of the step: the input to `Step::before`.
  PartsExp power;  ///< before(z)^power: the input to `Step::after`.

  /// The step's Jacobian with respect to z.
  [[nodiscard]] MatrixExp slope(const Step& step) const {
    const Matrix before = step.before.slope(z.signs());
    const ComplexExp by_base = raised(applied(before, z.whole()), step.power - 1) * static_cast<double>(step.power);
    return MatrixExp(step.after.slope(power.signs()) * Matrix::of(by_base.mantissa) * before, by_base.exponent);
  }
};

/// `StepValues` rounded to doubles. A part that is too small for a double keeps only its sign.
struct RoundedStep {
  Complex z;
  Complex power;
};

}  // namespace mandelreel
