#include "fractal/reference/return_series.h"

#include "fractal/samples/tolerances.h"

namespace mandelreel {
namespace {

constexpr std::size_t degree = TaylorSeries::degree;
/// The greatest term must have at most this weight. The powers of such a term still show among the last terms, which
/// is what makes those a measure of the terms that are missing.
constexpr std::size_t heaviest_leading_term = 4;
/// Beyond that weight the terms must fall by 2 to this power for each unit of weight, to 2⁻²⁰ at the last.
constexpr double log_fall = 2.5;
/// log2 of the most that a term in c may be, as a share of the greatest term.
constexpr std::int64_t log_share_of_c = -5;
/// log2 of the greatest offset. No orbit then goes far beyond the escape radius within a map.
constexpr double log_greatest_offset = -1;
/// log2 of the share of its result that a BLA may drop.
constexpr double log_bla_share = -44;
constexpr double log_widest_range = 100;

double size_of(Complex value) { return std::abs(value.re) + std::abs(value.im); }

/// The most that a term may be, as a share of the greatest term, by its weight.
const std::array<double, degree + 1> greatest_shares = [] {
  std::array<double, degree + 1> shares{};
  for (std::size_t weight = 0; weight <= degree; ++weight)
    shares[weight] =
        rough_exp2(-log_fall * static_cast<double>(std::max(weight, heaviest_leading_term) - heaviest_leading_term));
  return shares;
}();

std::int64_t rounded_up(double value) { return static_cast<std::int64_t>(std::ceil(value)); }

}  // namespace

ReturnSeries::ReturnSeries(const ReferenceOrbit& orbit, const Formula& formula)
    : orbit_(orbit),
      power_(formula.power()),
      julia_(formula.is_julia()),
      point_(orbit.float_exp(1)),
      log_c_(log_share_of_c) {
  z_.at(1, 0) = {1, 0};
  add_c(ComplexExp(Complex{1, 0}));
  fit();
}

double ReturnSeries::log_kept_size() const {
  return (static_cast<double>(log_s_ - unit_) - rough_log2(size_of(z_.at(1, 0)))) / (power_ - 1);
}

void ReturnSeries::advance() {
  if (!take_bla()) take_step();
  point_ = orbit_.float_exp(m_);
  fit();
  log_peak_ = std::max(log_peak_, rough_log2(slope_) + static_cast<double>(unit_));
}

bool ReturnSeries::take_bla() {
  if (!has_blas_at(m_)) return false;
  const double log_c = julia_ ? log_of_nothing : static_cast<double>(log_c_);
  const auto [bla, to] = orbit_.longest_bla(m_, {log_z(), log_c, log_bla_share});
  if (bla == nullptr) return false;
  term_error_ += 2 * rough_exp2(std::max(log_z() - bla->all_steps.z, log_c - bla->all_steps.c));
  z_.multiply_by(bla->a);
  unit_ += bla->a_exponent;
  add_c(ComplexExp(bla->b, bla->b_exponent));
  m_ = to;
  return true;
}

void ReturnSeries::take_step() {
  keep_within_range_of(static_cast<double>(point_.exponent));
  // The whole value, Z + z, is held over 2^whole_unit.
  const std::int64_t whole_unit = std::max(point_.exponent, static_cast<std::int64_t>(log_z()));
  const Complex reference = point_.narrow(whole_unit);
  const double factor = pow2(unit_ - whole_unit);
  if (power_ == 2) {
    z_.apply_quadratic(reference + reference, factor);
  } else {
    TaylorSeries whole = z_;
    whole.multiply_by({factor, 0});
    whole.at(0, 0) = reference;
    TaylorSeries secant = whole;
    secant.at(0, 0) = reference + reference;
    Complex reference_power = reference;
    for (int i = 2; i < power_; ++i) {
      reference_power = reference_power * reference;
      secant = secant.times(whole);
      secant.at(0, 0) = secant.at(0, 0) + reference_power;
    }
    z_ = z_.times(secant);
  }
  unit_ += (power_ - 1) * whole_unit;
  add_c(ComplexExp(Complex{1, 0}));
  ++m_;
}

void ReturnSeries::add_c(const ComplexExp& factor) {
  if (julia_) return;
  if (const std::int64_t excess = factor.exponent + log_c_ - unit_; excess > rounded_up(log_widest_range))
    shrink(0, excess);
  z_.at(0, 1) = z_.at(0, 1) + factor.narrow(unit_ - log_c_);
}

void ReturnSeries::keep_within_range_of(double log_size) {
  while (log_z() > log_size + log_widest_range) {
    // The leading term shrinks by up to the fourth power of this.
    const std::int64_t by =
        rounded_up(std::min(log_z() - log_size - log_widest_range, log_widest_range) / heaviest_leading_term);
    shrink(by, by);
    fit();
  }
}

void ReturnSeries::fit() {
  while (true) {
    measure();
    double top = 0;
    for (std::size_t i = 1; i <= heaviest_leading_term; ++i) top = std::max(top, size_of(z_.at(i, 0)));
    double excess = 0;
    for (std::size_t i = heaviest_leading_term + 1; i <= degree; ++i)
      excess = std::max(excess, size_of(z_.at(i, 0)) - top * greatest_shares[i]);
    if (excess > 0 || log_z() > log_greatest_offset) {
      shrink(1, 1);
      continue;
    }
    for (std::size_t j = 1; !julia_ && j < TaylorSeries::rows; ++j) {
      for (std::size_t i = 0; i <= TaylorSeries::degree_of_row(j); ++i) {
        const double share = std::min(greatest_shares[i + TaylorSeries::weight_of_g * j], pow2(log_share_of_c));
        excess = std::max(excess, size_of(z_.at(i, j)) - top * share);
      }
    }
    if (!(excess > 0)) return;
    shrink(0, 1);
  }
}

void ReturnSeries::shrink(std::int64_t for_t, std::int64_t for_g) {
  z_.substitute(pow2(-for_t), pow2(-for_g));
  log_s_ -= for_t;
  log_c_ -= for_g;
  term_error_ *= pow2(-for_t);
  log_peak_ -= static_cast<double>(for_t);
}

void ReturnSeries::measure() {
  size_ = slope_ = 0;
  for (std::size_t i = 1; i <= degree; ++i) {
    size_ += size_of(z_.at(i, 0));
    slope_ += size_of(z_.at(i, 0)) * static_cast<double>(i);
  }
  constexpr std::int64_t log_most_drift = 32;
  const std::int64_t drift = FloatExp(size_).exponent;
  if (std::abs(drift) < log_most_drift || size_ == 0) return;
  z_.multiply_by({pow2(-drift), 0});
  size_ *= pow2(-drift);
  slope_ *= pow2(-drift);
  unit_ += drift;
}

ReturnMap ReturnSeries::map() const {
  constexpr double rounding = 0x1p-50;
  const std::int64_t unit = std::max(point_.exponent, static_cast<std::int64_t>(log_z()));
  ReturnMap made{m_, log_s_, log_c_, unit, z_, point_.narrow(unit), term_error_ + rounding, log_peak_};
  made.z.multiply_by({pow2(unit_ - unit), 0});
  return made;
}

}  // namespace mandelreel
