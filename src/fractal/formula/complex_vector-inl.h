// SIMD vectors of doubles and of complex numbers, with the helpers that all the kernels share.

#if defined(MANDELREEL_FRACTAL_FORMULA_COMPLEX_VECTOR_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef MANDELREEL_FRACTAL_FORMULA_COMPLEX_VECTOR_INL_H
#undef MANDELREEL_FRACTAL_FORMULA_COMPLEX_VECTOR_INL_H
#else
#define MANDELREEL_FRACTAL_FORMULA_COMPLEX_VECTOR_INL_H
#endif

#include <hwy/highway.h>

#include <array>
#include <bit>

#include "base/numeric/always_fuse.h"
#include "fractal/formula/formula.h"

HWY_BEFORE_NAMESPACE();
namespace mandelreel::HWY_NAMESPACE {
namespace {
namespace hn = hwy::HWY_NAMESPACE;
using mandelreel::conj;

constexpr std::size_t most_lanes = 8;
using Tag = hn::CappedTag<double, most_lanes>;
using Vec = hn::Vec<Tag>;
using Mask = hn::Mask<Tag>;
constexpr Tag tag;
constexpr std::size_t lanes = hn::MaxLanes(tag);

/// Broadcasts `value` to every lane.
HWY_INLINE Vec all(double value) { return hn::Set(tag, value); }
HWY_INLINE Vec load(const double* from) { return hn::LoadU(tag, from); }
HWY_INLINE void store(Vec value, double* to) { hn::StoreU(value, tag, to); }
HWY_INLINE bool any(Mask mask) { return !hn::AllFalse(tag, mask); }
HWY_INLINE double greatest(Vec value) { return hn::GetLane(hn::MaxOfLanes(tag, value)); }
HWY_INLINE double least(Vec value) { return hn::GetLane(hn::MinOfLanes(tag, value)); }

#if HWY_NATIVE_FMA
HWY_INLINE Vec mul_add(Vec a, Vec b, Vec c) { return hn::MulAdd(a, b, c); }
HWY_INLINE Vec neg_mul_add(Vec a, Vec b, Vec c) { return hn::NegMulAdd(a, b, c); }
#else
HWY_INLINE Vec mul_add(Vec a, Vec b, Vec c) {
  if (HWY_LIKELY(!AlwaysFuse::active())) return a * b + c;
  std::array<std::array<double, lanes>, 3> each{};
  store(a, each[0].data());
  store(b, each[1].data());
  store(c, each[2].data());
  for (std::size_t i = 0; i < lanes; ++i) each[2][i] = std::fma(each[0][i], each[1][i], each[2][i]);
  return load(each[2].data());
}
HWY_INLINE Vec neg_mul_add(Vec a, Vec b, Vec c) { return mul_add(hn::Neg(a), b, c); }
#endif

/// The larger of two non-negative numbers, to a relative error of 2⁻²⁰. Comparing their 32-bit halves as integers
/// leaves the processor's multipliers free.
HWY_INLINE Vec rough_max(Vec a, Vec b) {
#if HWY_TARGET == HWY_SCALAR
  using Halves = std::array<std::int32_t, 2>;
  const auto x = std::bit_cast<Halves>(hn::GetLane(a));
  const auto y = std::bit_cast<Halves>(hn::GetLane(b));
  return all(std::bit_cast<double>(Halves{std::max(x[0], y[0]), std::max(x[1], y[1])}));
#else
  const hn::Repartition<std::int32_t, Tag> halves;
  return hn::BitCast(tag, hn::Max(hn::BitCast(halves, a), hn::BitCast(halves, b)));
#endif
}

HWY_INLINE unsigned bits_of(Mask mask) {
  std::array<std::uint8_t, 8> bits{};
  hn::StoreMaskBits(tag, mask, bits.data());
  return bits[0];
}

HWY_INLINE Mask mask_of(unsigned bits) {
  const std::array<std::uint8_t, 8> bytes{static_cast<std::uint8_t>(bits & ((1U << lanes) - 1))};
  return hn::LoadMaskBits(tag, bytes.data());
}

/// Calls `visit(lane)` for the index of each bit that is set in `bits`.
template <class Visit>
HWY_INLINE void for_each_lane(std::uint32_t bits, const Visit& visit) {
  for (; bits != 0; bits &= bits - 1) visit(static_cast<std::size_t>(std::countr_zero(bits)));
}

/// Moves the chosen lanes of vectors to the front. Replaces Highway's `CompressStore`, which in Highway 1.0 copies its
/// table to the stack at every call and then costs more than iterating.
class Packer {
 public:
  explicit HWY_INLINE Packer(Mask chosen) : bits_(bits_of(chosen)) {}

  [[nodiscard]] std::size_t count() const { return static_cast<std::size_t>(std::popcount(bits_)); }

  /// Writes a whole vector to `to`. The first `count()` lanes are the chosen ones, and the rest are unspecified.
  HWY_INLINE void write(Vec value, double* to) const {
#if HWY_TARGET == HWY_SCALAR
    store(value, to);
#else
    const hn::Repartition<std::uint32_t, Tag> halves;
    store(hn::BitCast(
              tag, hn::TableLookupLanes(hn::BitCast(halves, value), hn::SetTableIndices(halves, orders[bits_].data()))),
          to);
#endif
  }

 private:
  alignas(64) static constexpr auto orders = [] {
    std::array<std::array<std::int32_t, 2 * lanes>, 1U << lanes> table{};
    for (std::size_t bits = 0; bits < table.size(); ++bits) {
      for (std::size_t half = 0, to = 0; half < 2 * lanes; ++half) {
        if ((bits >> half / 2 & 1U) != 0) table[bits][to++] = static_cast<std::int32_t>(half);
      }
    }
    return table;
  }();

  unsigned bits_;
};

struct ComplexVec {
  Vec re;
  Vec im;
};

HWY_INLINE ComplexVec all(Complex value) { return {all(value.re), all(value.im)}; }
HWY_INLINE ComplexVec operator+(ComplexVec a, ComplexVec b) { return {a.re + b.re, a.im + b.im}; }
HWY_INLINE ComplexVec operator-(ComplexVec a, ComplexVec b) { return {a.re - b.re, a.im - b.im}; }
HWY_INLINE ComplexVec operator*(ComplexVec a, Vec k) { return {a.re * k, a.im * k}; }
HWY_INLINE ComplexVec conj(ComplexVec a) { return {a.re, hn::Neg(a.im)}; }

HWY_INLINE ComplexVec operator*(ComplexVec a, ComplexVec b) {
  return {neg_mul_add(a.im, b.im, a.re * b.re), mul_add(a.im, b.re, a.re * b.im)};
}

/// a × b + c.
HWY_INLINE ComplexVec mul_add(ComplexVec a, ComplexVec b, ComplexVec c) {
  return {neg_mul_add(a.im, b.im, mul_add(a.re, b.re, c.re)), mul_add(a.im, b.re, mul_add(a.re, b.im, c.im))};
}

/// The squared modulus, |a|².
HWY_INLINE Vec norm(ComplexVec a) { return mul_add(a.re, a.re, a.im * a.im); }

/// |re| + |im|: at least the modulus, at most √2 times it, and safe from underflow.
HWY_INLINE Vec size(ComplexVec a) { return hn::Abs(a.re) + hn::Abs(a.im); }

HWY_INLINE ComplexVec choose(Mask mask, ComplexVec yes, ComplexVec no) {
  return {hn::IfThenElse(mask, yes.re, no.re), hn::IfThenElse(mask, yes.im, no.im)};
}

/// Complex numbers in memory as a structure of arrays, from which a `ComplexVec` loads directly.
template <std::size_t Count>
struct ComplexArray {
  alignas(64) std::array<double, Count> re;
  alignas(64) std::array<double, Count> im;

  [[nodiscard]] HWY_INLINE ComplexVec vector(std::size_t i) const { return {load(&re[i]), load(&im[i])}; }
  [[nodiscard]] HWY_INLINE Complex one(std::size_t i) const { return {re[i], im[i]}; }

  HWY_INLINE void set(std::size_t i, ComplexVec value) {
    store(value.re, &re[i]);
    store(value.im, &im[i]);
  }

  HWY_INLINE void set(std::size_t i, Complex value) {
    re[i] = value.re;
    im[i] = value.im;
  }
};

}  // namespace
}  // namespace mandelreel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
