#pragma once

#include "fractal/kernel/kernel.h"
#include "scene/model/shot.h"

namespace mandelreel::testing {

struct Sampling {
  Channels extras;
  Complex away;  ///< From the tile's middle to the reference, in samples.
  int side = tile_side;
  std::size_t uncompressed = ReferenceBounds().uncompressed;
  double grain = 0;  ///< At which dust is cleared, in samples; 0 keeps it.
  KernelOptions options;
  int compared = 40;  ///< How many samples `expect_twin` looks at.
};

/// A tile about a view's centre, and its reference.
struct Sampled {
  Lattice lattice;
  std::unique_ptr<Samples> samples;
  Effort effort;

  /// The tile is as high as the view.
  Sampled(const Formula& formula, const View& view, std::uint64_t limit, const Sampling& how = {});
};

View view_at(const char* re, const char* im, const char* zoom);

/// Compares scattered samples with the multiprecision twin, on every SIMD target.
void expect_twin(const Formula& formula, const View& view, std::uint64_t limit, const Sampling& how = {});

/// The c at which z^power + c has a fixed point with this multiplier.
Point with_multiplier(Complex multiplier, int power);

/// A view of the boundary at a zoom of 10^decades, chosen by the seed.
View boundary_view(const Formula& formula, double decades, unsigned seed);

/// The view of the small copy of the set that is nearest to a point.
View copy_near(const Point& near, const FloatExp& radius, int power = 2);

}  // namespace mandelreel::testing
