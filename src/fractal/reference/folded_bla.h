#pragma once

#include "fractal/reference/bla.h"

namespace mandelreel {

/// A `Bla` of steps that reflect. A and B are real matrices, and it holds only while no offset crosses a fold.
struct FoldedBla {
  struct Query {
    Bla::Validity offsets;  ///< log2 of the sizes of z and c,
    float log_share;        ///< and of the share of the result that may be dropped.
  };

  MatrixExp a;
  MatrixExp b;
  Bla::Validity all_steps;
  /// No fold is crossed while |z| / 2^`z` + |c| / 2^`c` < 1.
  Bla::Validity unfolded;

  /// For one step of a reference.
  static FoldedBla over(const Step& step, const StepValues& step_values, double escape_norm);

  /// This run and then another.
  [[nodiscard]] FoldedBla then(const FoldedBla& next) const;

  [[nodiscard]] bool suits(const Query& query) const {
    // One bit lets each term have half, and the other covers the roughness of the logarithms.
    constexpr float log_margin = 2;
    const auto [z, c] = query.offsets;
    return z < std::min(all_steps.z + query.log_share, unfolded.z - log_margin) &&
           c < std::min(all_steps.c + query.log_share, unfolded.c - log_margin);
  }
};

}  // namespace mandelreel
