#pragma once

#include <functional>
#include <vector>

#include "base/cancel.h"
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

/// An orbit's BLAs. They start at steps 1, 9, 17, … and come in lengths 8, 16, 32, …
class BlaTable {
 public:
  static constexpr std::size_t shortest = 8;

  struct Jump {
    const FoldedBla* bla = nullptr;
    std::size_t to = 0;
  };

  BlaTable() = default;
  /// For an orbit whose last point is number `last`. `step_from` is called on all threads unless `serial`.
  BlaTable(std::size_t last, const std::function<FoldedBla(std::size_t)>& step_from, bool serial, Cancel cancel);

  [[nodiscard]] static bool has_blas_at(std::size_t m) { return m % shortest == 1; }

  /// The longest BLA from `m` that suits a query, if there is one.
  [[nodiscard]] Jump longest(std::size_t m, const FoldedBla::Query& query) const {
    Jump best;
    for (std::size_t level = 0, index = m / shortest; level < levels_.size(); ++level, index /= 2) {
      if (!levels_[level][index].suits(query)) break;
      best = {&levels_[level][index], std::min(m + (shortest << level), last_)};
      if (index % 2 != 0) break;
    }
    return best;
  }

  [[nodiscard]] std::size_t bytes() const {
    return levels_.empty() ? 0 : 2 * levels_.front().size() * sizeof(FoldedBla);
  }

 private:
  std::size_t last_ = 0;
  std::vector<std::vector<FoldedBla>> levels_;
};

}  // namespace mandelreel
