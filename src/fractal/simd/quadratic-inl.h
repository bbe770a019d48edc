// The map z² + c. docs/architecture.md says what a formula must provide.

struct Quadratic {
  [[nodiscard]] static constexpr int power() { return 2; }

  /// How many steps from inside the escape radius keep |z|² within a double.
  [[nodiscard]] static constexpr int unchecked_steps() { return 8; }

  [[nodiscard]] static HWY_INLINE Pair next(Pair z, Pair c) {
    return {hn::MulAdd(z.re + z.im, z.re - z.im, c.re), hn::MulAdd(z.re + z.re, z.im, c.im)};
  }

  /// `next`, rounded as the loop in a textbook is, so that whole counts agree with one exactly.
  [[nodiscard]] static HWY_INLINE Pair next_unfused(Pair z, Pair c) {
    return {z.re * z.re - z.im * z.im + c.re, (z.re + z.re) * z.im + c.im};
  }

  /// The derivative of `next` by z.
  [[nodiscard]] static HWY_INLINE Pair slope(Pair z) { return z + z; }

  /// (w² − Z²) / (w − Z), where Z is the reference and w = Z + z the sample.
  [[nodiscard]] static HWY_INLINE Pair secant(Pair reference, Pair w) { return reference + w; }

  /// A bound on `secant` when neither modulus exceeds `modulus`.
  [[nodiscard]] static double steepest(double modulus) { return 2 * modulus; }
};
