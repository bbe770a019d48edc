#include "fractal/samples/grain.h"

namespace mandelreel {
namespace {

/// A focus of the dust, relative to the tile's corner and in sample spacings. The grain grows with the distance from
/// `apex`.
struct Cone {
  Complex apex;
  double flat;  ///< The radius within which the grain is the least.

  /// A bound over the tile on the distance that sets the grain: the least for `side` = −1, the greatest for +1.
  [[nodiscard]] double radius(double side) const {
    constexpr double half = tile_side / 2.0;
    return std::max(flat, abs(apex - Complex{half, half}) + side * half * std::numbers::sqrt2);
  }
};

}  // namespace

void find_resolving_norms(const Lattice& lattice, const TileRequest& request, std::span<double, tile_area> norms) {
  constexpr std::int64_t log_out_of_sight = 100;
  const Dust& dust = lattice.dust.value();
  const Complex corner = lattice.origin + Complex{static_cast<double>(request.x), static_cast<double>(request.y)};
  std::vector<Cone> cones;
  double most = pow2(log_out_of_sight);
  const auto add = [&](const Dust::Focus& focus) {
    const ComplexExp apex = lattice.in_samples(focus.offset);
    const FloatExp height = focus.height / abs(lattice.step);
    if (std::max(apex.exponent, height.exponent) > log_out_of_sight) return;
    // Beside the middle of a dive, the grain stops shrinking at that of one sample away.
    const Cone cone{apex.narrow() - corner, std::max(1.0, height.narrow() * dust.reach)};
    if (cone.radius(-1) <= most) cones.push_back(cone);
    most = std::min(most, cone.radius(1));
  };
  if (dust.own) add(*dust.own);
  if (dust.foci) std::ranges::for_each(dust.foci->all, add);

  std::ranges::fill(norms, 0);
  const auto scale = static_cast<float>(std::pow(dust.reach / dust.grain, 2));
  for (const Cone& cone : cones) {
    if (cone.radius(-1) > most) continue;
    const auto least = static_cast<float>(cone.flat * cone.flat);
    for (int y = 0; y < tile_side; ++y) {
      const auto down = static_cast<float>(y - cone.apex.im);
      for (int x = 0; x < tile_side; ++x) {
        const float across = static_cast<float>(x) - static_cast<float>(cone.apex.re);
        const float squared = across * across + down * down;
        const double resolving = scale / (squared > least ? squared : least);
        double& kept = norms[tile_index(x, y)];
        kept = resolving > kept ? resolving : kept;
      }
    }
  }
  // No picture shows a tile that is far from every focus, but this floor keeps its minibrots in case one does.
  constexpr double least_norm = 1.0 / 16;
  for (double& kept : norms) kept = kept > least_norm ? kept : least_norm;
}

}  // namespace mandelreel
