// Compares the kernel's samples of a written formula with the oracle's.
#pragma once

#include "director/common/chance.h"
#include "fractal/kernel/kernel.h"
#include "support/support.h"
#include "support/written_oracle.h"

namespace mandelreel::testing {

/// A view of 16 × 16 samples.
struct SmallView {
  Formula formula;
  Point centre;
  FloatExp spacing;
  std::uint64_t limit = 2000;
  KernelOptions options{};
  Channels channels = basic_channels;

  static constexpr int side = 16;
  static constexpr Complex origin{-7.63, -7.71};

  [[nodiscard]] Point pixel(Complex position) const { return centre + spacing * (origin + position); }

  [[nodiscard]] Samples samples() const { return samples(Reference(formula, {centre, spacing, limit}, channels, {})); }

  [[nodiscard]] Samples samples(const Reference& reference) const {
    Samples made(channels);
    iterate({formula, centre, spacing * Complex{1, 0}, origin, limit, options}, &reference, {0, 0, side, side}, made);
    return made;
  }

  /// Compares samples with multiprecision, and returns how many of them have an ending step that it can be sure of.
  int compare(std::size_t stride) const {
    const Samples made = samples();
    int compared = 0;
    for (std::size_t k = 0; k < std::size_t{side} * side; k += stride) {
      const int x = static_cast<int>(k % side);
      const int y = static_cast<int>(k / side);
      const double count = made.count[tile_index(x, y)];
      const auto exact = [&](double nudge) {
        return ending_step(formula, pixel({x + nudge, 1.0 * y}), limit, 200 - 4 * spacing.exponent);
      };
      const std::uint64_t wanted = exact(0);
      // A count that is whole belongs to the step on either side.
      const bool is_right = std::abs(count + 0.5 - static_cast<double>(wanted)) < 0.5 + 1e-6;
      const double got = std::isinf(count) ? 0 : is_right ? static_cast<double>(wanted) : std::ceil(count);
      // A sample may be that of a point a thousandth of the spacing away, which in a chaotic region says nothing of its
      // own.
      if (got != static_cast<double>(wanted) && made.distance[tile_index(x, y)] < 1e-6F) continue;
      if (got != static_cast<double>(wanted) && (exact(0.002) != wanted || exact(-0.002) != wanted)) continue;
      EXPECT_EQ(got, wanted) << "at " << point_text(centre) << ", spacing 2^" << spacing.exponent << ", sample " << k
                             << ", count " << count << ", distance " << made.distance[tile_index(x, y)];
      ++compared;
    }
    return compared;
  }

  /// Goes 4 doublings further in, at a sample near the edge that `chance` chooses. False if there is none.
  bool descend(Chance& chance) {
    const Samples made = samples();
    std::vector<Complex> edge;
    for (int y = 1; y < side - 1; ++y) {
      for (int x = 1; x < side - 1; ++x) {
        const float distance = made.distance[tile_index(x, y)];
        if (distance < 0.3F && std::abs(made.count[tile_index(x, y)] - made.count[tile_index(x + 1, y)]) > 1.5 &&
            made.count[tile_index(x, y)] < static_cast<double>(limit) / 2)
          edge.push_back({1.0 * x, 1.0 * y});
      }
    }
    if (edge.empty()) return false;
    centre = pixel(edge[chance.below(edge.size())]);
    spacing = spacing * 0x1p-4;
    return true;
  }
};

/// Compares at each of some depths, and returns how many samples it compared beyond the precision of doubles.
inline int compare_on_the_way_down(const Formula& formula, std::uint64_t seed, int doublings) {
  Chance chance(seed);
  SmallView view{formula, std::get<Written>(formula.rule).formula->home, FloatExp(0.25)};
  int compared = 0;
  for (int depth = 0; depth <= doublings && view.descend(chance); depth += 4) {
    if (depth % 28 == 0) compared += view.compare(19) * (depth > 50 ? 1 : 0);
  }
  return compared;
}

/// Goes down a formula's edge by one way after another, until enough deep samples have been compared. `keys` are as for
/// `written_formula`.
inline void expect_right_at_depth(const std::string& keys) {
  constexpr int least_deep_samples = 50;
  SCOPED_TRACE(keys);
  int compared = 0;
  for (std::uint64_t seed = 1; seed < 40 && compared < least_deep_samples; ++seed)
    compared += compare_on_the_way_down(written_formula(keys), seed, 84);
  EXPECT_GE(compared, least_deep_samples);
}

}  // namespace mandelreel::testing
