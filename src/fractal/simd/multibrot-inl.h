// The map z^p + c for a power chosen at run time. Its members mean what `Quadratic`'s do.

struct Multibrot {
  int degree;

  [[nodiscard]] int power() const { return degree; }

  [[nodiscard]] int unchecked_steps() const { return degree == 3 ? 4 : degree <= 6 ? 3 : 2; }

  [[nodiscard]] HWY_INLINE Pair next(Pair z, Pair c) const { return mul_add(one_below(z), z, c); }

  [[nodiscard]] HWY_INLINE Pair next_unfused(Pair z, Pair c) const { return next(z, c); }

  [[nodiscard]] HWY_INLINE Pair slope(Pair z) const { return one_below(z) * all(degree); }

  [[nodiscard]] HWY_INLINE Pair secant(Pair reference, Pair w) const {
    Pair sum = reference + w;
    Pair reference_power = reference;
    for (int i = 2; i < degree; ++i) {
      reference_power = reference_power * reference;
      sum = mul_add(sum, w, reference_power);
    }
    return sum;
  }

  [[nodiscard]] double steepest(double modulus) const {
    double bound = degree;
    for (int i = 1; i < degree; ++i) bound *= modulus;
    return bound;
  }

 private:
  /// z^(p − 1).
  [[nodiscard]] HWY_INLINE Pair one_below(Pair z) const {
    Pair product = z;
    for (int i = 2; i < degree; ++i) product = product * z;
    return product;
  }
};
