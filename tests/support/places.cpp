#include "support/places.h"

#include <random>

#include "explore/nucleus.h"

namespace mandelreel::testing {

Sampled::Sampled(const Formula& formula, const View& view, std::uint64_t limit, Channels extras, Complex away)
    : samples(std::make_unique<Samples>(basic_channels | extras)) {
  const WideComplex step = view.height() * (turn(20) * (1.0 / tile_side));
  lattice = {formula, view.centre + step * WideComplex(away), step, Complex{-31.5, -31.5} - away, limit};
  const Reference reference(formula, {lattice.centre, view.height() * 0.5, limit}, extras, {});
  effort = iterate(lattice, &reference, {}, *samples);
}

View boundary_view(const Formula& formula, double decades, unsigned seed) {
  std::mt19937 random(seed);
  const double goal = decades * std::log2(10.0);
  View view{{}, Wide(1.3), 0};
  while (log2(view.zoom) < goal - 1e-9) {
    const Sampled tile(formula, view, 100'000);
    // One of the few lowest counts that lie close to the set, which keeps orbits short.
    std::vector<std::pair<double, std::size_t>> close;
    for (std::size_t i = 0; i < tile_area; ++i) {
      if (tile.samples->distance[i] < 0.05F) close.emplace_back(tile.samples->count[i], i);
    }
    std::ranges::sort(close);
    const std::size_t chosen = close.at(random() % std::clamp<std::size_t>(close.size(), 1, 8)).second;
    const std::size_t row = chosen / tile_side;
    const Complex position{static_cast<double>(chosen % tile_side), static_cast<double>(row)};
    view.centre = tile.lattice.centre + tile.lattice.step * WideComplex(tile.lattice.origin + position);
    view.zoom = view.zoom * std::exp2(std::min(7.0, goal - log2(view.zoom)));
  }
  return view;
}

View copy_near(const Point& near, const Wide& radius, int power) {
  for (Wide within = radius;; within = within * 1.5) {
    if (const std::optional<Nucleus> nucleus = find_nucleus(near, within, power, 1'000'000, {}))
      return view_of(*nucleus, {}).value();
  }
}

}  // namespace mandelreel::testing
