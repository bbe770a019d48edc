// The arithmetic of a *return map* (reference/return_map.h): a polynomial that takes an orbit's value w near 0 to its
// offset z from a later point of the reference. d is the derivative by the sample's position, and p is the power.
//
// returns-inl.h applies maps to samples, and probe_returns-inl.h to the probes of a series.

#if defined(MANDELREEL_FRACTAL_KERNEL_ANALYTIC_RETURN_STEP_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef MANDELREEL_FRACTAL_KERNEL_ANALYTIC_RETURN_STEP_INL_H
#undef MANDELREEL_FRACTAL_KERNEL_ANALYTIC_RETURN_STEP_INL_H
#else
#define MANDELREEL_FRACTAL_KERNEL_ANALYTIC_RETURN_STEP_INL_H
#endif

#include <hwy/highway.h>

#include "fractal/kernel/analytic/map-inl.h"
#include "fractal/kernel/series/series-inl.h"

HWY_BEFORE_NAMESPACE();
namespace mandelreel::HWY_NAMESPACE {
namespace {

/// A bound on the modulus, at most 9% above it.
HWY_INLINE Vec modulus_bound(ComplexVec a) {
  constexpr double slant = std::numbers::sqrt2 - 1;
  const Vec x = hn::Abs(a.re);
  const Vec y = hn::Abs(a.im);
  return mul_add(hn::Min(x, y), all(slant), hn::Max(x, y));
}

/// A lower bound on the modulus, at most 30% below it.
HWY_INLINE Vec modulus_floor(ComplexVec a) { return hn::Max(hn::Abs(a.re), hn::Abs(a.im)); }

/// How far the next return map may move a sample, given what is left of its budget, both in sample spacings. That is a
/// quarter of what a bilinear approximation may, since a map's error is not overestimated as much.
HWY_INLINE Vec allowed_error(Vec budget) {
  static_assert(bla_budget_falloff == 4);
  const Vec left = budget * all(1 / bla_budget);
  return (left * left) * (left * left) * all(rough_exp2(log_first_bla_error - 2));
}

/// A return map with what depends on the tile, but not on its samples.
struct TileReturnMap {
  static constexpr std::size_t degree = TaylorSeries::degree;
  /// The coefficients of a real polynomial in |t|.
  using Bounds = std::array<double, degree + 1>;

  /// The tile's offsets of c are below 2^log_c.
  TileReturnMap(const ReturnMap& given, int power, double log_c)
      : map(given), unit(given.log_s / power), t_factor(pow2(power * unit - given.log_s) / power) {
    const double g = std::min(1.0, rough_exp2(log_c - static_cast<double>(map.log_c)));
    double g_power = 1;
    for (std::size_t j = 0; j < TaylorSeries::rows && g_power > 0; ++j, g_power *= g) {
      const std::size_t last = TaylorSeries::degree_of_row(j);
      for (std::size_t i = 0; i <= last; ++i) {
        const double term = (std::abs(map.z.at(i, j).re) + std::abs(map.z.at(i, j).im)) * g_power;
        sizes[i] += term;
        c_sizes[i] += j > 0 ? term : 0;
        // The last terms stand for those that are missing, which fall faster in g than in t.
        const double missing = last == 0 ? 1.0 / 16 : i == last ? 0.5 : i + 1 == last ? 0.125 : 0;
        errors[i] += term * (missing + map.term_error * static_cast<double>(i + j));
      }
    }
    // Adding the offset to the map's end rounds it. The floor refuses a result that has underflowed.
    errors[0] += extent(map.end) * 0x1p-52 + 0x1p-900;
  }

  const ReturnMap& map;
  std::int64_t unit;  ///< The map takes w and d over 2^unit.
  double t_factor;    ///< t is this times p w^p.
  Bounds sizes{};     ///< Bounds the terms.
  Bounds c_sizes{};   ///< Bounds the terms that depend on c.
  Bounds errors{};    ///< Bounds the error in z.
};

/// A return map's variable t, for a vector of samples.
struct ReturnInput {
  ComplexVec t;
  ComplexVec d;  ///< The derivative of t.
  Vec size;      ///< Bounds |t|.
};

/// Applies a return map to `Count` samples. Terms that do not matter to any of them are left out.
template <class Power, std::size_t Count>
class ReturnStep {
 public:
  static constexpr std::size_t vectors = Count / lanes;
  /// How many vectors' sums are worked out together, to hide their latency.
  static constexpr std::size_t together = std::min<std::size_t>(vectors, 2);

  /// `start` holds the samples' w and d over 2^`map.unit`. `offsets()` gives their offsets of c over
  /// 2^`tile.axes.exponent`, and is called only if those matter.
  template <class OffsetsOfC>
  HWY_INLINE ReturnStep(const AnalyticMap<Power>& tile, const TileReturnMap& map, const Offsets<Complex, Count>& start,
                        const OffsetsOfC& offsets)
      : power_(tile.map), map_(map), errors_(map.errors) {
    Vec largest = all(0.0);
    Vec least_d = all(HUGE_VAL);
    for (std::size_t i = 0; i < Count; i += lanes) {
      const ReturnInput in = input(start.z.vector(i), start.d.vector(i));
      const Vec gain =
          mul_add(mul_add(in.size * in.size, all(map.sizes[4]), all(map.sizes[2])), in.size, all(map.sizes[1]));
      largest = hn::Max(largest, in.size);
      least_d = hn::Min(least_d, gain * size(in.d));
    }
    drop_high_terms(std::min(1.0, greatest(largest) * reach_margin));
    double c_size = 0;
    for (std::size_t i = degree_ + 1; i-- > 0;) c_size = c_size * reach_ + map.c_sizes[i];
    uses_c_ = !tile.julia && !(c_size < least(least_d) * least_effect_of_c);
    if (uses_c_) {
      substitute_c(tile, offsets());
    } else {
      for (std::size_t i = 0; i <= degree_; ++i) errors_[i] += map.c_sizes[i];
    }
  }

  /// The greatest |t| that the terms serve.
  [[nodiscard]] double reach() const { return reach_; }
  /// The effort of one `apply` for one lane.
  [[nodiscard]] std::size_t effort() const { return cost::return_map + degree_; }

  [[nodiscard]] HWY_INLINE ReturnInput input(ComplexVec w, ComplexVec d) const {
    const ComplexVec slope = power_.slope(w) * all(map_.t_factor);
    const ComplexVec t = slope * w;
    return {t, slope * d * all(static_cast<double>(power_.power())), modulus_bound(t)};
  }

  /// Applies the map to the vectors that start at lane `first`. The results are over 2^(the map's unit).
  HWY_INLINE void apply(std::size_t first, const ReturnInput (&in)[together], Value (&out)[together]) const {
    uses_c_ ? sum<true>(first, in, out) : sum<false>(first, in, out);
  }

  /// How far the map's error may move samples, in sample spacings, given bounds on their |t| and their new |d|.
  [[nodiscard]] HWY_INLINE Vec error(Vec greatest_t, Vec least_new_d) const {
    Vec sum = all(errors_[degree_]);
    for (std::size_t i = degree_; i-- > 0;) sum = mul_add(sum, greatest_t, all(errors_[i]));
    return sum / least_new_d;
  }

 private:
  /// The terms serve this many times the samples' greatest |t|, so that the map can be repeated.
  static constexpr double reach_margin = 64;
  /// The terms in c count as error, and are not summed, if they move no sample by more than this many sample spacings.
  static constexpr double least_effect_of_c = 0x1p-22;
  static constexpr std::size_t degree_in_c = TaylorSeries::degree_of_row(1);

  /// Leaves out the terms that are no larger than rounding within `reach`, and counts them as error.
  HWY_INLINE void drop_high_terms(double reach) {
    reach_ = reach;
    const double allowed = map_.sizes[1] * 0x1p-52;
    std::array<double, TaylorSeries::degree> powers{};
    powers[0] = 1;
    for (std::size_t i = 1; reach < 1 && i < powers.size(); ++i) powers[i] = powers[i - 1] * reach;
    for (; reach < 1 && degree_ > 1 && map_.sizes[degree_] * powers[degree_ - 1] < allowed; --degree_)
      errors_[degree_ - 1] += (errors_[degree_] + map_.sizes[degree_]) * reach;
  }

  /// Gives each lane the coefficients of the powers of t for its own c, and their derivatives.
  HWY_INLINE void substitute_c(const AnalyticMap<Power>& tile, const ComplexArray<Count>& offsets) {
    const double factor = pow2(tile.axes.exponent - map_.map.log_c);
    const ComplexVec g_by_position = all(tile.axes.mantissa * factor);
    for (std::size_t lane = 0; lane < Count; lane += lanes) {
      const ComplexVec g = offsets.vector(lane) * all(factor);
      for (std::size_t i = 0; i <= degree_; ++i) {
        std::size_t j = TaylorSeries::last_row_with(i);
        ComplexVec term = all(map_.map.z.at(i, j));
        ComplexVec slope = all(Complex{});
        while (j-- > 0) {
          slope = mul_add(slope, g, term);
          term = mul_add(term, g, all(map_.map.z.at(i, j)));
        }
        terms_[i].set(lane, term, slope * g_by_position);
      }
    }
  }

  template <bool UsesC>
  HWY_INLINE void sum(std::size_t first, const ReturnInput (&in)[together], Value (&out)[together]) const {
    const auto term = [&](std::size_t i, std::size_t v)
                          HWY_ATTR { return UsesC ? terms_[i].z.vector(first + v * lanes) : all(map_.map.z.at(i, 0)); };
    ComplexVec slope[together];
#pragma GCC unroll 2
    for (std::size_t v = 0; v < together; ++v) {
      slope[v] = term(degree_, v);
      out[v] = {mul_add(slope[v], in[v].t, term(degree_ - 1, v)), all(Complex{})};
    }
    for (std::size_t i = degree_ - 1; i-- > 0;) {
#pragma GCC unroll 2
      for (std::size_t v = 0; v < together; ++v) {
        slope[v] = mul_add(slope[v], in[v].t, out[v].z);
        out[v].z = mul_add(out[v].z, in[v].t, term(i, v));
      }
    }
    for (std::size_t i = std::min(degree_, degree_in_c) + 1; UsesC && i-- > 0;) {
#pragma GCC unroll 2
      for (std::size_t v = 0; v < together; ++v)
        out[v].d = mul_add(out[v].d, in[v].t, terms_[i].d.vector(first + v * lanes));
    }
#pragma GCC unroll 2
    for (std::size_t v = 0; v < together; ++v) out[v].d = mul_add(slope[v], in[v].d, out[v].d);
  }

  Power power_;
  const TileReturnMap& map_;
  TileReturnMap::Bounds errors_;
  std::size_t degree_ = TaylorSeries::degree;
  double reach_ = 1;
  bool uses_c_ = false;
  /// If `uses_c_`, each lane's coefficient of each power of t, with its derivative by the position.
  std::array<Offsets<Complex, Count>, TaylorSeries::degree + 1> terms_;
};

}  // namespace
}  // namespace mandelreel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
