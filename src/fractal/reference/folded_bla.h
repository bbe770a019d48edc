#pragma once

#include "fractal/reference/bla.h"

namespace mandelreel {

/// A bilinear approximation (BLA), z ← A z + B c, of steps that need not be analytic, where z and c are a sample's
/// offsets from the reference orbit's. A and B are real-linear maps, of type `Linear`. The approximation holds only
/// while no offset crosses a fold: a line at which an absolute value changes the sign.
template <class Linear>
struct MatrixBla {
  Linear a;
  Linear b;
  Bla::Validity all_steps;  ///< Bounds the sum of all the steps' dropped terms.
  /// No fold is crossed while |z| / 2^`unfolded.z` + |c| / 2^`unfolded.c` < 1.
  Bla::Validity unfolded;

  /// The BLA of this one's steps followed by those of `next`.
  [[nodiscard]] MatrixBla then(const MatrixBla& next) const {
    const double log_a = log2(widest(a));
    const double log_b = log2(widest(b));
    const auto validity = [](double z, double c) {
      return Bla::Validity{static_cast<float>(z), static_cast<float>(c)};
    };
    return {next.a * a, next.a * b + next.b,
            validity(summed_validity(all_steps.z, next.all_steps.z - log_a),
                     summed_validity(summed_validity(all_steps.c, next.all_steps.c), next.all_steps.z - log_b)),
            validity(std::min<double>(unfolded.z, next.unfolded.z - log_a),
                     std::min<double>(unfolded.c, summed_validity(next.unfolded.c, next.unfolded.z - log_b)))};
  }

  /// Whether the BLA is valid for a query. The steps' errors are always summed, whatever `query.summed` says.
  [[nodiscard]] bool suits(const BlaQuery& query) const {
    // One bit keeps each of those two terms below ½, and the other allows for the rough logarithms.
    constexpr float log_margin = 2;
    const auto log_share = static_cast<float>(query.log_share);
    return static_cast<float>(query.log_z) < std::min(all_steps.z + log_share, unfolded.z - log_margin) &&
           static_cast<float>(query.log_c) < std::min(all_steps.c + log_share, unfolded.c - log_margin);
  }

  // As in `Bla`: A / 2^unit, B / 2^unit, and roughly log2 of the size of A z + B c.
  [[nodiscard]] Matrix a_over(std::int64_t unit) const { return a.narrow(unit); }
  [[nodiscard]] Matrix b_over(std::int64_t unit) const { return b.narrow(unit); }
  [[nodiscard]] double log_result(double log_z, double log_c) const {
    return std::max(log_z + static_cast<double>(a.exponent), log_c + static_cast<double>(b.exponent));
  }
};

using FoldedBla = MatrixBla<MatrixExp>;

/// The BLA of a single step of a reference orbit of a formula with reflections.
FoldedBla folded_bla_over(const Step& step, const StepValues& step_values, double escape_norm);

}  // namespace mandelreel
