#pragma once
// Floating-point numbers with a 64-bit exponent, for the sizes of a deep zoom, which are far outside a double's range.

#include <bit>
#include <cstdint>

#include "base/numeric/complex.h"

namespace mandelreel {

/// 2^exponent. The result is 0 below the range of normal doubles, and 2¹⁰²³ above that range.
[[gnu::always_inline]] inline double pow2(std::int64_t exponent) {
  return std::bit_cast<double>(std::clamp<std::int64_t>(exponent + 1023, 0, 2046) << 52);
}

/// A fast log2 of a number that is not negative: exact at powers of two, and too low by less than 0.09 between them.
/// Zero gives −1023.
inline double rough_log2(double size) {
  return static_cast<double>(std::bit_cast<std::int64_t>(size)) * 0x1p-52 - 1023;
}

/// The inverse of `rough_log2`, and 0 below the range of normal doubles.
inline double rough_exp2(double power) {
  return std::bit_cast<double>(static_cast<std::int64_t>((std::clamp(power, -1023.0, 1023.0) + 1023) * 0x1p52));
}

/// mantissa × 2^exponent: a real or complex number, or a matrix, with a double's precision and a 64-bit exponent. The
/// mantissa's largest component (its `extent`) has a magnitude in [1, 2), or the number is zero.
template <class T>
struct Scaled {
  static constexpr std::int64_t zero_exponent = -(std::int64_t{1} << 56);

  T mantissa{};
  std::int64_t exponent = zero_exponent;

  Scaled() = default;
  /// value × 2^scale, normalised.
  [[gnu::always_inline]] explicit Scaled(T value, std::int64_t scale = 0) {
    const std::int64_t biased = std::bit_cast<std::int64_t>(extent(value)) >> 52;
    if (biased == 0 || scale < zero_exponent / 2) return;
    mantissa = value * pow2(1023 - biased);
    exponent = scale + biased - 1023;
  }

  [[nodiscard]] bool is_zero() const { return exponent == zero_exponent; }

  /// The number divided by 2^unit, in plain doubles. The result underflows to 0, and saturates instead of overflowing.
  [[nodiscard, gnu::always_inline]] T narrow(std::int64_t unit = 0) const { return mantissa * pow2(exponent - unit); }

  friend bool operator==(const Scaled&, const Scaled&) = default;
};

using FloatExp = Scaled<double>;
using ComplexExp = Scaled<Complex>;

template <class T, class U>
[[gnu::always_inline]] inline Scaled<T> operator*(const Scaled<T>& a, const Scaled<U>& b) {
  return Scaled<T>(a.mantissa * b.mantissa, a.exponent + b.exponent);
}

template <class T>
[[gnu::always_inline]] inline Scaled<T> operator*(const Scaled<T>& a, double k) {
  return Scaled<T>(a.mantissa * k, a.exponent);
}

template <class T>
Scaled<T> operator/(const Scaled<T>& a, const Scaled<T>& b) {
  return Scaled<T>(a.mantissa / b.mantissa, a.exponent - b.exponent);
}

template <class T>
[[gnu::always_inline]] inline Scaled<T> operator+(const Scaled<T>& a, const Scaled<T>& b) {
  const std::int64_t unit = std::max(a.exponent, b.exponent);
  return Scaled<T>(a.narrow(unit) + b.narrow(unit), unit);
}

template <class T>
Scaled<T> operator-(const Scaled<T>& a, const Scaled<T>& b) {
  return a + b * -1.0;
}

inline bool operator<(const FloatExp& a, const FloatExp& b) { return (a - b).mantissa < 0; }

inline ComplexExp operator*(const FloatExp& k, Complex a) { return ComplexExp(a * k.mantissa, k.exponent); }
inline ComplexExp operator/(const ComplexExp& a, const FloatExp& k) {
  return ComplexExp(a.mantissa * (1 / k.mantissa), a.exponent - k.exponent);
}

inline ComplexExp complex_exp_of(const FloatExp& re, const FloatExp& im) {
  const std::int64_t unit = std::max(re.exponent, im.exponent);
  return ComplexExp({re.narrow(unit), im.narrow(unit)}, unit);
}

inline FloatExp abs(const ComplexExp& a) { return FloatExp(abs(a.mantissa), a.exponent); }

/// log2 of the modulus; hugely negative, but finite, for zero.
inline double log2(const FloatExp& a) {
  return static_cast<double>(a.exponent) + (a.is_zero() ? 0 : std::log2(std::abs(a.mantissa)));
}

inline double rough_log2(const ComplexExp& a) {
  return static_cast<double>(a.exponent) + rough_log2(norm(a.mantissa)) / 2;
}

inline FloatExp floatexp_exp2(double power) {
  const double whole = std::floor(std::max(power, static_cast<double>(FloatExp::zero_exponent)));
  return FloatExp(std::exp2(power - whole), static_cast<std::int64_t>(whole));
}

/// The principal `degree`-th root of `a`.
inline ComplexExp root_of(const ComplexExp& a, int degree) {
  if (degree == 1) return a;
  const double angle = arg(a.mantissa) / degree;
  return floatexp_exp2(log2(abs(a)) / degree) * Complex{std::cos(angle), std::sin(angle)};
}

/// base^power, for a power of at least 1.
template <class T>
Scaled<T> raised(const Scaled<T>& base, int power) {
  Scaled<T> product = base;
  for (int i = 1; i < power; ++i) product = product * base;
  return product;
}

}  // namespace mandelreel
