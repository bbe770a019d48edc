// Series approximation: the polynomial through the *probes* (test points on the rim of a disc of samples) of
// probes-inl.h, from which smaller circles of probes and then the samples themselves start. z is the offset from
// the reference orbit, and d its derivative by the position.
//
// `TileRun` (squares-inl.h) makes a `Series` for each square, and starts groups from it with `hand_over`. jumps-inl.h
// also calls `terms_of`. common/group-inl.h explains a group's `m` and `unit`.

#if defined(MANDELREEL_FRACTAL_KERNEL_SERIES_SERIES_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef MANDELREEL_FRACTAL_KERNEL_SERIES_SERIES_INL_H
#undef MANDELREEL_FRACTAL_KERNEL_SERIES_SERIES_INL_H
#else
#define MANDELREEL_FRACTAL_KERNEL_SERIES_SERIES_INL_H
#endif

#include <hwy/highway.h>

#include <vector>

#include "fractal/kernel/series/probes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace mandelreel::HWY_NAMESPACE {
namespace {

/// A polynomial's value and derivative.
struct Value {
  ComplexVec z;
  ComplexVec d;
};

/// The coefficients, lowest first, of the polynomial through probes on a circle of this radius. Its variable is the
/// offset from the circle's centre, divided by the radius.
HWY_INLINE ComplexArray<series_terms> terms_of(const ProbeValues& probes, double radius) {
  const ProbeTables& tables = probe_tables();
  ComplexArray<series_terms> terms;
  for (std::size_t k = 0; k < probe_count; k += lanes) {
    ComplexVec both = all(Complex{});
    for (std::size_t j = 0; j < probe_count; ++j) both = both + all(probes.z.one(j)) * tables.fourier[j].vector(k);
    const ComplexVec upper = upper_terms(tables, probes, radius, k);
    terms.set(k, both - upper);
    terms.set(k + probe_count, upper);
  }
  return terms;
}

/// A polynomial that gives one variable and its derivative anywhere in a disc of the tile.
class DiscPolynomial {
 public:
  /// `rounding` is the error that is in the probes' values already.
  DiscPolynomial(const ProbeValues& probes, const Disc& disc, double rounding)
      : disc_(disc),
        terms_(terms_of(probes, disc.radius)),
        error_(series_error(probe_tables(), probes, greatest_z(probes), disc.radius) + rounding) {
    // Terms too small to move a sample are left out, and count as error.
    for (double spare = least_d(probes) * probe_tolerance / 4; degree_ > 1; --degree_) {
      const double term = extent(terms_.one(degree_)) * 2;
      if (!(term < spare)) break;
      spare -= term;
      error_ += term;
    }
    risky_ = !(error_ < least_d(probes) * series_tolerance / 2) || may_hold_critical_point(probes);
  }

  /// z and d at `Count` positions in the tile, by Horner's rule.
  template <std::size_t Count>
  HWY_INLINE void evaluate(const ComplexArray<Count>& positions, ComplexArray<Count>& z, ComplexArray<Count>& d) const {
    constexpr std::size_t vectors = std::min<std::size_t>(Count / lanes, 2);
    const Vec per_radius = all(1 / disc_.radius);
    for (std::size_t i = 0; i < Count; i += vectors * lanes) {
      ComplexVec u[vectors];
      Value value[vectors];
      for (std::size_t v = 0; v < vectors; ++v) {
        u[v] = (positions.vector(i + v * lanes) - all(disc_.centre)) * per_radius;
        value[v] = {all(terms_.one(degree_)), all(Complex{})};
      }
      for (std::size_t k = degree_; k-- > 0;) {
#pragma GCC unroll 2
        for (std::size_t v = 0; v < vectors; ++v) {
          value[v] = {mul_add(value[v].z, u[v], all(terms_.one(k))), mul_add(value[v].d, u[v], value[v].z)};
        }
      }
      for (std::size_t v = 0; v < vectors; ++v) {
        z.set(i + v * lanes, value[v].z);
        d.set(i + v * lanes, value[v].d * per_radius);
      }
    }
  }

  /// The positions, as a bit mask, that the polynomial would move by more than `series_tolerance`. Such positions lie
  /// close to a zero of d, where a small error in z stands for a large one in the position.
  template <std::size_t Count>
  [[nodiscard]] HWY_INLINE unsigned unsafe(const ComplexArray<Count>& positions) const {
    if (!risky_) return 0;
    ComplexArray<Count> z, d;
    evaluate(positions, z, d);
    unsigned bits = 0;
    for (std::size_t i = 0; i < Count; i += lanes)
      bits |= bits_of(hn::Not(size(d.vector(i)) >= all(error_ / series_tolerance))) << i;
    return bits;
  }

 private:
  /// Whether d may have a zero in the disc. If d points much the same way all round the rim it has none, and is least
  /// on the rim.
  [[nodiscard]] bool may_hold_critical_point(const ProbeValues& probes) const {
    constexpr double least_agreement = 0.2;  // Within about 76° of its direction in the middle.
    const Complex middle = terms_.one(1) * (1 / disc_.radius);
    const double middle_size = std::abs(middle.re) + std::abs(middle.im);
    if (!(middle_size > least_d(probes) / 2)) return true;
    for (std::size_t i = 0; i < probe_count; i += lanes) {
      const ComplexVec turned = probes.d.vector(i) * all(conj(middle) * (1 / middle_size));
      if (any(turned.re <= size(turned) * all(least_agreement))) return true;
    }
    return false;
  }

  Disc disc_;
  ComplexArray<series_terms> terms_;
  std::size_t degree_ = series_terms - 1;
  double error_;  ///< A bound on the error in z, in the probes' unit.
  bool risky_;    ///< Whether `unsafe` must test each position.
};

/// The polynomials of a formula's variables over a disc of the tile, at the step that their probes reached.
template <class Probes>
class Series {
 public:
  /// `plain` is whether the probes are `ready_for_plain`, and `deep` whether the tile has a reference.
  Series(const Probes& probes, const Disc& disc, const Series* parent, bool plain, bool deep)
      : probes_(probes),
        disc_(disc),
        parent_(parent),
        z_(probes, disc, plain && deep ? plain_series_rounding : 0),
        plain_(plain) {
    for (const ProbeValues& values : probes.memory) memory_.emplace_back(values, disc, 0);
  }

  [[nodiscard]] const Probes& probes() const { return probes_; }
  /// Whether samples can go from here straight to plain doubles.
  [[nodiscard]] bool plain() const { return plain_; }

  /// Fits the harmonic function that has the probes' stripe averages on the rim, for `stripes_at`.
  void set_stripes(const std::array<double, probe_count>& rim) {
    for (std::size_t k = 0; k < stripe_terms_.size(); ++k) {
      const double both_ways = k % (probe_count / 2) == 0 ? 1 : 2;
      stripe_terms_[k] = {};
      for (std::size_t j = 0; j < probe_count; ++j)
        stripe_terms_[k] = stripe_terms_[k] + probe_tables().fourier[j].one(k) * (rim[j] * both_ways);
    }
  }

  /// The stripe average at a position in the disc. Call `set_stripes` first.
  [[nodiscard]] HWY_INLINE Vec stripes_at(ComplexVec position) const {
    const ComplexVec u = (position - all(disc_.centre)) * all(1 / disc_.radius);
    ComplexVec sum = all(stripe_terms_.back());
    for (std::size_t k = stripe_terms_.size() - 1; k-- > 0;) sum = mul_add(sum, u, all(stripe_terms_[k]));
    return sum.re;
  }

  /// Starts a group at the series' step, with its variables from the polynomials. The group's c must already be set.
  template <class Tile, std::size_t Count, class Group>
  HWY_INLINE void hand_over(const Tile& tile, const ComplexArray<Count>& positions, Group& group) const {
    z_.evaluate(positions, group.z, group.d);
    if constexpr (Group::has_memory) {
      group.memory.resize(memory_.size());
      for (std::size_t i = 0; i < memory_.size(); ++i)
        memory_[i].evaluate(positions, group.memory[i].z, group.memory[i].d);
    }
    group.take_place_of(probes_);
    group.prepare(tile);
  }

  /// The positions, as a bit mask, that this series or an ancestor would move by more than `series_tolerance`.
  template <std::size_t Count>
  [[nodiscard]] HWY_INLINE unsigned unsafe(const ComplexArray<Count>& positions) const {
    unsigned bits = 0;
    for (const Series* series = this; series != nullptr; series = series->parent_) {
      bits |= series->z_.unsafe(positions);
      for (const DiscPolynomial& each : series->memory_) bits |= each.unsafe(positions);
    }
    return bits;
  }

 private:
  Probes probes_;
  Disc disc_;
  const Series* parent_;
  DiscPolynomial z_;
  std::vector<DiscPolynomial> memory_;  ///< For the variables other than z.
  std::array<Complex, probe_count / 2 + 1> stripe_terms_;
  bool plain_;
};

}  // namespace
}  // namespace mandelreel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
