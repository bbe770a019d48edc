#pragma once

#include "fractal/kernel.h"
#include "scene/scene.h"

namespace mandelreel::testing {

/// A tile about a view's centre, and its reference.
struct Sampled {
  Lattice lattice;
  std::unique_ptr<Samples> samples;
  Effort effort;

  /// The tile is as high as the view, and the reference `away` samples from its middle.
  Sampled(const Formula& formula, const View& view, std::uint64_t limit, Channels extras = {}, Complex away = {});
};

/// A view of the boundary at a zoom of 10^decades, chosen by the seed.
View boundary_view(const Formula& formula, double decades, unsigned seed);

/// The view of the small copy of the set that is nearest to a point.
View copy_near(const Point& near, const Wide& radius, int power = 2);

}  // namespace mandelreel::testing
