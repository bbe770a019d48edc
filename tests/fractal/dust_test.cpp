#include "fractal/samples/grain.h"
#include "support/places.h"
#include "support/support.h"

namespace mandelreel::testing {
namespace {

/// The slow twin: a textbook's loop that stops `dust_grace` steps after a part of d first exceeds 1.
double resolved_count(Complex c, Complex step) {
  Complex z;
  Complex d;
  int n = 0;
  for (; extent(d) <= 1 && norm(z) <= 6 && n < 100'000; ++n) {
    d = z * d * 2 + step;
    z = z * z + c;
  }
  const int resolved = n + dust_grace;
  // The kernel looks every eight steps.
  for (; n < resolved + 8 && norm(z) <= 6; ++n) z = z * z + c;
  return norm(z) <= 6 && n < 100'000 ? resolved : -1;
}

TEST(Dust, EndsAtTheResolvedCountAndLeavesTheRest) {
  const View view = view_at("-0.645634809", "0.357929863", "3e5");
  for_each_target([&] {
    const Sampled kept({}, view, 100'000, {.side = 32});
    const Sampled cleared({}, view, 100'000, {.side = 32, .grain = 1});
    int dust = 0;
    for (int i = 0; i < 32 * 32; ++i) {
      const auto [y, x] = std::div(i, 32);
      const Lattice& lattice = kept.lattice;
      const Complex c =
          (lattice.centre + lattice.step * ComplexExp(lattice.origin + Complex{1.0 * x, 1.0 * y})).narrow();
      const double count = cleared.samples->count[tile_index(x, y)];
      const double expected = resolved_count(c, lattice.step.narrow());
      dust += expected > 0 ? 1 : 0;
      ASSERT_TRUE(expected < 0 || (count >= expected && count < expected + 8)) << count << " for " << expected;
      const double true_count = kept.samples->count[tile_index(x, y)];
      ASSERT_TRUE(cleared.samples->distance[tile_index(x, y)] == 0 || count == true_count ||
                  std::abs(count - true_count) < 0.01);
    }
    EXPECT_GT(dust, 500);
  });
  // Return maps would skip many of the same steps.
  const auto steps = [&](double grain) {
    return Sampled({}, view, 100'000, {.side = 32, .grain = grain, .options = {.return_maps = false}}).effort.steps;
  };
  EXPECT_LT(steps(1), steps(0) / 2);
}

TEST(Dust, LeavesSmallCopiesBlack) {
  for (const double decades : {3.0, 25.0}) {
    const View around = boundary_view({}, decades, 1);
    const View copy = copy_near(around.centre, around.height() * 0.1);
    const auto black = [&](double grain) {
      return std::ranges::count(Sampled({}, copy, 100'000, {.grain = grain}).samples->count, HUGE_VAL);
    };
    EXPECT_GT(black(0), 250);
    EXPECT_GT(black(2), black(0) * 9 / 10);
  }
}

TEST(Dust, HasTheSameGrainOnEveryGrid) {
  const auto foci = std::make_shared<const Dust::Foci>(
      Dust::Foci{{{ComplexExp({0.03, 0.01}), FloatExp(1e-9)}, {ComplexExp({0.01, 0.05}), FloatExp(0.02)}}});
  std::array<Plane<double>, 2> norms{};
  for (const int level : {0, 1})
    find_resolving_norms({.step = ComplexExp({1e-3, 0}, -level), .dust = Dust{foci, {}, 0.01, 1}}, {}, norms[level]);
  for (int y = 0; y < tile_side / 2; ++y) {
    for (int x = 0; x < tile_side / 2; ++x) {
      if (x == 30 && y == 10) continue;
      ASSERT_NEAR(norms[0][tile_index(x, y)] / norms[1][tile_index(2 * x, 2 * y)], 4, 1e-3);
    }
  }
}

}  // namespace
}  // namespace mandelreel::testing
