#pragma once

#include "fractal/reference/reference_orbit.h"

namespace mandelreel {

/// One orbit of z^p + c without SIMD, in plain doubles or by perturbation, which `CycleFinder` iterates in its search
/// for cycles. `Number` is `Complex`, or `ComplexExp` where offsets are too small for doubles.
template <class Number>
class SingleOrbit {
 public:
  using Size = decltype(abs(Number()));

  /// The derivatives of one `advance`, which takes the whole value w to w′.
  struct Move {
    Number slope;  ///< ∂w′/∂w.
    Number bend;   ///< ∂²w′/∂w², or 0 after a bilinear approximation.
    Number by_c;   ///< ∂w′/∂c.
    double share;  ///< The error in the new offset, as a share of `rounded()`.
  };

  static Number number(const ComplexExp& value) {
    if constexpr (std::is_same_v<Number, Complex>) {
      return value.narrow();
    } else {
      return value;
    }
  }

  /// The orbit follows the reference `first`, and rebases onto `critical`. `z` is an offset from the start of `first`,
  /// and `c` is an offset from the c that both references share. If the references are null, `z` and `c` are whole
  /// values.
  SingleOrbit(int power, const ReferenceOrbit* first, const ReferenceOrbit* critical, const Number& z, const Number& c)
      : power_(power), reference_(first), critical_(critical), z_(z), c_(c), log_c_(log_size(c)) {
    arrive();
  }

  /// The whole value w: the reference's Z plus the offset z.
  [[nodiscard]] const Number& whole() const { return w_; }
  [[nodiscard]] std::uint64_t steps() const { return n_; }
  /// |z| + |c|, the size of the offsets that the last `advance` summed. Its error is `Move::share` times this.
  [[nodiscard]] Size rounded() const { return abs(z_) + abs(c_); }
  [[nodiscard]] bool escaped() const { return log_size(w_) > 2; }

  /// Takes one step, or one bilinear approximation (BLA) of at most `most` steps.
  Move advance(std::uint64_t most) {
    if (reference_ != nullptr && (m_ == reference_->last() || log_size(w_) < log_size(z_))) {
      reference_ = critical_;
      m_ = 0;
      z_ = w_;
      point_ = {};
    }
    if (const auto [bla, to] = longest_bla(most); bla != nullptr) {
      const double log_share = std::max(log_size(z_) - bla->all_steps.z, log_c_ - bla->all_steps.c);
      const Move move{number(ComplexExp(bla->a, bla->a_exponent)),
                      {},
                      number(ComplexExp(bla->b, bla->b_exponent)),
                      2 * rough_exp2(log_share) + step_rounding * std::sqrt(static_cast<double>(to - m_))};
      z_ = move.slope * z_ + move.by_c * c_;
      n_ += to - std::exchange(m_, to);
      arrive();
      return move;
    }
    Number secant = point_ + w_;
    Number two_below = one();
    Number point_power = point_;
    for (int i = 2; i < power_; ++i) {
      point_power = point_power * point_;
      secant = secant * w_ + point_power;
      two_below = two_below * w_;
    }
    const Move move{two_below * w_ * static_cast<double>(power_), two_below * (power_ * (power_ - 1.0)), one(),
                    step_rounding * (power_ - 1)};
    z_ = secant * z_ + c_;
    ++n_;
    ++m_;
    arrive();
    return move;
  }

  static Number one() { return Number(Complex{1, 0}); }
  static double log_size(const Complex& value) { return rough_log2(extent(value)); }
  static double log_size(const ComplexExp& value) {
    return log_size(value.mantissa) + static_cast<double>(value.exponent);
  }

 private:
  static constexpr double step_rounding = 0x1p-52;
  /// log2 of the relative error allowed in a BLA. Near the edge of a component, a multiplier must be right to many more
  /// places than a sample's position.
  static constexpr double log_bla_share = -40;

  [[nodiscard]] ReferenceOrbit::Choice longest_bla(std::uint64_t most) const {
    if (reference_ == nullptr || !has_blas_at(m_)) return {};
    return reference_->longest_bla(m_, {log_size(z_), log_c_, log_bla_share, true, m_ + most});
  }

  void arrive() {
    if (reference_ != nullptr) {
      if constexpr (std::is_same_v<Number, Complex>) {
        point_ = reference_->point(m_);
      } else {
        point_ = reference_->float_exp(m_);
      }
    }
    w_ = point_ + z_;
  }

  int power_;
  const ReferenceOrbit* reference_;
  const ReferenceOrbit* critical_;
  Number point_, z_, w_, c_;
  double log_c_;
  std::size_t m_ = 0;
  std::uint64_t n_ = 0;
};

}  // namespace mandelreel
