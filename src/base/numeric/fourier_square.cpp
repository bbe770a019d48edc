#include "base/numeric/fourier_square.h"

#include <array>
#include <bit>
#include <span>

// clang-format off
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "base/numeric/fourier_square.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>
// clang-format on

HWY_BEFORE_NAMESPACE();
namespace mandelreel::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

constexpr std::size_t block = FourierSquare::block;
constexpr hn::CappedTag<double, block> doubles;
constexpr std::size_t lanes = hn::MaxLanes(doubles);

struct Terms {
  hn::Vec<decltype(doubles)> re;
  hn::Vec<decltype(doubles)> im;
};

struct Polynomial {
  double* re;
  double* im;

  [[nodiscard]] HWY_INLINE Terms at(std::size_t i) const {
    return {hn::LoadU(doubles, re + i), hn::LoadU(doubles, im + i)};
  }
  HWY_INLINE void set(std::size_t i, Terms terms) const {
    hn::StoreU(terms.re, doubles, re + i);
    hn::StoreU(terms.im, doubles, im + i);
  }
  [[nodiscard]] Polynomial from(std::size_t i) const { return {re + i, im + i}; }
};

HWY_INLINE Terms everywhere(Complex z) { return {hn::Set(doubles, z.re), hn::Set(doubles, z.im)}; }
HWY_INLINE Terms operator+(Terms a, Terms b) { return {a.re + b.re, a.im + b.im}; }
HWY_INLINE Terms operator-(Terms a, Terms b) { return {a.re - b.re, a.im - b.im}; }
HWY_INLINE Terms operator*(Terms a, Terms b) {
  return {hn::NegMulAdd(a.im, b.im, a.re * b.re), hn::MulAdd(a.im, b.re, a.re * b.im)};
}
HWY_INLINE Terms mul_add(Terms a, Terms b, Terms c) {
  return {hn::NegMulAdd(a.im, b.im, hn::MulAdd(a.re, b.re, c.re)),
          hn::MulAdd(a.im, b.re, hn::MulAdd(a.re, b.im, c.im))};
}

/// (a, b) ← (a + w b, a − w b).
HWY_INLINE void split(Terms& a, Terms& b, Terms w) {
  const Terms sum = mul_add(w, b, a);
  const auto two = hn::Set(doubles, 2);
  b = {hn::MulSub(two, a.re, sum.re), hn::MulSub(two, a.im, sum.im)};
  a = sum;
}

/// Undoes `split`, but for a factor of 2, given the conjugate of w.
HWY_INLINE void join(Terms& a, Terms& b, Terms inverse) {
  const Terms sum = a + b;
  b = (a - b) * inverse;
  a = sum;
}

/// Two levels of splits or joins in one pass over a node's terms.
template <bool Splits>
HWY_INLINE void two_levels(Polynomial terms, std::size_t length, const Complex* roots, std::size_t node) {
  const auto root = [&](std::size_t k) HWY_ATTR { return everywhere(Splits ? roots[k] : conj(roots[k])); };
  const Terms upper = root(node);
  const Terms left = root(2 * node);
  const Terms right = root(2 * node + 1);
  const std::size_t quarter = length / 4;
  for (std::size_t i = 0; i < quarter; i += lanes) {
    Terms a = terms.at(i);
    Terms b = terms.at(i + quarter);
    Terms c = terms.at(i + 2 * quarter);
    Terms d = terms.at(i + 3 * quarter);
    if constexpr (Splits) {
      split(a, c, upper);
      split(b, d, upper);
      split(a, b, left);
      split(c, d, right);
    } else {
      join(a, b, left);
      join(c, d, right);
      join(a, c, upper);
      join(b, d, upper);
    }
    terms.set(i, a);
    terms.set(i + quarter, b);
    terms.set(i + 2 * quarter, c);
    terms.set(i + 3 * quarter, d);
  }
}

/// How many leaves are squared together. Each is laid out well before it is read, or the unaligned reads would stall.
constexpr std::size_t leaves_in_a_run = 16;

HWY_INLINE void square_leaves(Polynomial terms, const Complex* roots) {
  // Each leaf is stored after a copy multiplied by w, so that a product which wraps round is read like any other.
  alignas(64) std::array<std::array<double, 2 * block * leaves_in_a_run>, 2> room;
  const Polynomial wrapped{room[0].data(), room[1].data()};
  for (std::size_t i = 0; i < leaves_in_a_run * block; i += lanes) {
    const std::size_t leaf = i / block;
    wrapped.set(i + leaf * block, terms.at(i) * everywhere(roots[leaf]));
    wrapped.set(i + leaf * block + block, terms.at(i));
  }
  for (std::size_t i = 0; i < leaves_in_a_run * block; i += lanes) {
    const Polynomial own = wrapped.from(i / block * 2 * block + block);
    const auto factor = [&](std::size_t k) HWY_ATTR { return everywhere({own.re[k], own.im[k]}); };
    const std::size_t place = i / block * block + block + i;
    Terms even = factor(0) * wrapped.at(place);
    Terms odd = factor(1) * wrapped.at(place - 1);
#pragma GCC unroll 3
    for (std::size_t k = 2; k < block; k += 2) {
      even = mul_add(factor(k), wrapped.at(place - k), even);
      odd = mul_add(factor(k + 1), wrapped.at(place - k - 1), odd);
    }
    terms.set(i, even + odd);
  }
}

// Depth first, so that the lower levels stay in the processor's cache.
void square_node(Polynomial terms, std::size_t length, const Complex* roots,
                 std::size_t node) {  // NOLINT(misc-no-recursion)
  constexpr std::size_t run = leaves_in_a_run * block;
  static_assert(leaves_in_a_run == 16);
  if (length == 2 * run) {
    for (const bool splits : {true, false}) {
      for (std::size_t i = 0; i < run; i += lanes) {
        Terms a = terms.at(i);
        Terms b = terms.at(i + run);
        splits ? split(a, b, everywhere(roots[node])) : join(a, b, everywhere(conj(roots[node])));
        terms.set(i, a);
        terms.set(i + run, b);
      }
      for (std::size_t half = 0; splits && half < 2; ++half)
        square_node(terms.from(half * run), run, roots, 2 * node + half);
    }
    return;
  }
  const std::size_t quarter = length / 4;
  two_levels<true>(terms, length, roots, node);
  if (length == run) {
    for (std::size_t k = 0; k < 4; ++k) two_levels<true>(terms.from(k * run / 4), run / 4, roots, 4 * node + k);
    square_leaves(terms, roots + leaves_in_a_run * node);
    for (std::size_t k = 0; k < 4; ++k) two_levels<false>(terms.from(k * run / 4), run / 4, roots, 4 * node + k);
  } else {
    for (std::size_t k = 0; k < 4; ++k) square_node(terms.from(k * quarter), quarter, roots, 4 * node + k);
  }
  two_levels<false>(terms, length, roots, node);
}

/// The radix-3 pass: takes a polynomial to its remainders by x^third − 1, x^third − ω and x^third − ω², where ω is a
/// cube root of 1. `way` is 1 for that direction, and −1 for the inverse.
void three_way(Polynomial terms, std::size_t third, double way) {
  const auto half = hn::Set(doubles, 0.5);
  const auto sine = hn::Set(doubles, way * std::numbers::sqrt3 / 2);
  for (std::size_t i = 0; i < third; i += lanes) {
    const Terms a = terms.at(i);
    const Terms sum = terms.at(i + third) + terms.at(i + 2 * third);
    const Terms difference = terms.at(i + third) - terms.at(i + 2 * third);
    const Terms middle{hn::NegMulAdd(half, sum.re, a.re), hn::NegMulAdd(half, sum.im, a.im)};
    const Terms aside{hn::Neg(sine * difference.im), sine * difference.re};
    terms.set(i, a + sum);
    terms.set(i + third, middle + aside);
    terms.set(i + 2 * third, middle - aside);
  }
}

void square_by_trees(std::span<const FourierSquare::Tree> trees, std::size_t length, double* re, double* im) {
  const Polynomial terms{re, im};
  const std::size_t part = length / trees.size();
  if (trees.size() == 3) three_way(terms, part, 1);
  for (std::size_t k = 0; k < trees.size(); ++k) square_node(terms.from(k * part), part, trees[k].roots.data(), 1);
  if (trees.size() == 3) three_way(terms, part, -1);
}

}  // namespace
}  // namespace mandelreel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace mandelreel {

HWY_EXPORT(square_by_trees);

std::size_t FourierSquare::length_for(std::size_t least_length) {
  constexpr std::size_t shortest = 16 * block;
  const std::size_t power = std::bit_ceil(std::max(least_length, shortest));
  return power >= 4 * shortest && power / 4 * 3 >= least_length ? power / 4 * 3 : power;
}

FourierSquare::FourierSquare(std::size_t least_length)
    : length_(length_for(least_length)), trees_(std::has_single_bit(length_) ? 1 : 3) {
  const std::size_t leaves = length_ / trees_.size() / block;
  for (std::size_t k = 0; k < trees_.size(); ++k) {
    // The angles of w, which these halvings keep exact.
    std::vector<double> degrees(2 * leaves, 120.0 * static_cast<double>(k));
    for (std::size_t node = 2; node < degrees.size(); ++node)
      degrees[node] = degrees[node / 2] / 2 + (node % 2 == 1 ? 180 : 0);
    for (std::size_t node = 0; node < degrees.size(); ++node)
      trees_[k].roots.push_back(turn(node < leaves ? degrees[node] / 2 : degrees[node]));
  }
}

void FourierSquare::square(double* re, double* im) const {
  HWY_DYNAMIC_DISPATCH(square_by_trees)(trees_, length_, re, im);
}

}  // namespace mandelreel
#endif
