#include "support/places.h"

#include <complex>
#include <random>

#include "fractal/kernel/exact_kernel.h"
#include "fractal/search/nucleus.h"
#include "support/support.h"

namespace mandelreel::testing {

namespace {

void expect_sample(const Sampled& tile, std::size_t i, const ExactSample& exact) {
  const Samples& fast = *tile.samples;
  EXPECT_TRUE(!std::isinf(exact.count) || std::isinf(fast.count[i]) || fast.distance[i] < 1e-3);
  if (exact.distance < 1e-3) return;
  // What moving the sample by a thousandth of its spacing would do.
  const double slack = 1e-3 / exact.distance;
  EXPECT_NEAR(fast.count[i], exact.count, 1e-4 + slack / std::numbers::ln2);
  if (exact.distance < 0.05 || exact.distance > 1e20) return;
  EXPECT_NEAR(fast.distance[i] / exact.distance, 1, 2e-3 + 4 * slack);
  EXPECT_LT(abs(Complex{fast.slope_x[i], fast.slope_y[i]} - exact.slope), 2e-3 + 4 * slack);
  EXPECT_EQ(fast.whole.empty() ? exact.whole : fast.whole[i], exact.whole);
  EXPECT_NEAR(fast.stripe.empty() ? exact.stripe : fast.stripe[i], exact.stripe, 0.01 + 40 * slack);
  const std::array traps{&fast.cross, &fast.ring, &fast.point};
  for (std::size_t k = 0; k < traps.size(); ++k) {
    EXPECT_NEAR(traps[k]->empty() ? 1 : (*traps[k])[i] / exact.traps[k], 1, 0.02 + 40 * slack) << "trap " << k;
  }
}

}  // namespace

Sampled::Sampled(const Formula& formula, const View& view, std::uint64_t limit, const Sampling& how)
    : samples(std::make_unique<Samples>(basic_channels | how.extras)) {
  const ComplexExp step = view.height() * (turn(20) * (1.0 / how.side));
  const double corner = 0.5 - how.side / 2.0;
  lattice = {formula, view.centre + applied(view.stretch.to_plane(), step * ComplexExp(how.away)),
             step,    Complex{corner, corner} - how.away,
             limit,   how.options,
             {},      view.stretch};
  if (how.grain > 0) lattice.dust = {nullptr, Dust::Focus{{}, view.height()}, how.grain / how.side, 1000};
  const Reference reference(formula, {lattice.centre, view.least_height() * 0.5, limit, false, how.uncompressed},
                            how.extras, {});
  effort = iterate(lattice, &reference, {0, 0, how.side, how.side}, *samples);
}

View view_at(const char* re, const char* im, const char* zoom) { return {point(re, im), decimal(zoom).float_exp(), 0}; }

void expect_twin(const Formula& formula, const View& view, std::uint64_t limit, const Sampling& how) {
  std::map<std::size_t, ExactSample> exact;
  for_each_target([&] {
    const Sampled tile(formula, view, limit, how);
    for (std::mt19937 random(7); std::ssize(exact) < how.compared;) {
      const int x = static_cast<int>(random() % how.side);
      const int y = static_cast<int>(random() % how.side);
      exact[tile_index(x, y)] = iterate_exactly(tile.lattice, {1.0 * x, 1.0 * y});
    }
    for (const auto& [i, sample] : exact) {
      SCOPED_TRACE(i);
      expect_sample(tile, i, sample);
    }
  });
  EXPECT_GT(std::ranges::count_if(exact, [](const auto& entry) { return entry.second.distance > 1e-3; }), 2)
      << "the view has too little to compare";
}

Point with_multiplier(Complex multiplier, int power) {
  const std::complex<double> z =
      std::pow(std::complex(multiplier.re, multiplier.im) / (1.0 * power), 1.0 / (power - 1));
  const std::complex<double> c = z - std::pow(z, power);
  return Point{} + ComplexExp({c.real(), c.imag()});
}

View boundary_view(const Formula& formula, double decades, unsigned seed) {
  std::mt19937 random(seed);
  const double goal = decades * std::log2(10.0);
  View view{{}, FloatExp(1.3), 0};
  while (log2(view.zoom) < goal - 1e-9) {
    const Sampled tile(formula, view, formula.as<Folded>() != nullptr ? 5000 : 100'000);
    // One of the few lowest counts that lie close to the set, which keeps orbits short.
    std::vector<std::pair<double, std::size_t>> close;
    for (std::size_t i = 0; i < tile_area; ++i) {
      if (tile.samples->distance[i] < 0.05F) close.emplace_back(tile.samples->count[i], i);
    }
    if (close.empty())
      close.emplace_back(0, std::ranges::min_element(tile.samples->distance) - tile.samples->distance.begin());
    std::ranges::sort(close);
    const std::size_t chosen = close.at(random() % std::clamp<std::size_t>(close.size(), 1, 8)).second;
    const std::size_t row = chosen / tile_side;
    const Complex position{static_cast<double>(chosen % tile_side), static_cast<double>(row)};
    view.centre = tile.lattice.centre + applied(tile.lattice.axes(), ComplexExp(tile.lattice.origin + position));
    view.zoom = view.zoom * std::exp2(std::min(7.0, goal - log2(view.zoom)));
  }
  return view;
}

View copy_near(const Point& near, const FloatExp& radius, int power) {
  for (FloatExp within = radius;; within = within * 1.5) {
    if (const std::optional<Nucleus> nucleus = find_nucleus(near, within, power, 1'000'000, {}))
      return view_of(*nucleus, {}).value();
  }
}

}  // namespace mandelreel::testing
