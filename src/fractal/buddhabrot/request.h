#pragma once

#include <array>

#include "base/numeric/matrix.h"

namespace mandelreel {

/// The deepest zoom of a Buddhabrot. Any deeper, single long orbits outweigh the rest of a view.
constexpr double max_buddhabrot_zoom = 1e4;
constexpr std::uint64_t max_buddhabrot_limit = 1'000'000;

/// Everything that a Buddhabrot picture's densities depend on.
struct DensityRequest {
  int width = 0;   ///< In pixels.
  int height = 0;  ///< In pixels.
  Complex centre;
  Matrix to_plane;                        ///< Maps an offset in pixels (right, down) to an offset in the plane.
  std::array<std::uint64_t, 3> limits{};  ///< The iteration limits for red, green and blue.
  double visits = 1;                      ///< Roughly how many visits of orbits to count in the whole picture.
  std::uint64_t seed = 0;                 ///< The random seed. Another seed gives other noise.

  [[nodiscard]] std::uint64_t limit() const { return std::ranges::max(limits); }
  [[nodiscard]] double pixel_area() const { return std::abs(to_plane.determinant()); }
  [[nodiscard]] Matrix to_pixels() const { return to_plane.adjugate() * (1 / to_plane.determinant()); }

  friend bool operator==(const DensityRequest&, const DensityRequest&) = default;
};

/// A square of the quadtree over the upper half of the c plane, whose mirror image gives the rest.
struct Cell {
  std::uint64_t x = 0;  ///< The column, counted in cell sides from Re c = −2.
  std::uint64_t y = 0;  ///< The row, counted in cell sides from Im c = 0.
  int depth = 0;        ///< The level in the quadtree: 0 for the root, whose side is 4.

  [[nodiscard]] double side() const { return pow2(2 - depth); }
  [[nodiscard]] double area() const { return side() * side(); }
  /// The point `across` and `up` from the cell's lower left corner, each a share of the side from 0 to 1.
  [[nodiscard]] Complex at(double across, double up) const {
    return {(static_cast<double>(x) + across) * side() - 2, (static_cast<double>(y) + up) * side()};
  }
  /// The descendant `levels` levels down the quadtree, at this column and row within the cell.
  [[nodiscard]] Cell part(int levels, std::uint64_t column, std::uint64_t row) const {
    return {(x << levels) + column, (y << levels) + row, depth + levels};
  }

  /// Random bits that depend only on the cell and `salt`, so every view and every thread draws the same.
  [[nodiscard]] std::uint64_t chance(std::uint64_t salt) const {
    const auto mixed = [](std::uint64_t bits) {
      bits = (bits ^ bits >> 32) * 0xd6e8feb86659fd93U;
      return (bits ^ bits >> 32) * 0xd6e8feb86659fd93U;
    };
    const std::uint64_t bits = mixed(x * 0x9e3779b97f4a7c15U +
                                     mixed(y + (salt << 6 | static_cast<std::uint64_t>(depth)) * 0xc2b2ae3d27d4eb4fU));
    return bits ^ bits >> 32;
  }
};

/// Takes `count` of the random `bits`, starting at bit `first`, as a number between 0 and 1.
inline double share_from(std::uint64_t bits, int first, int count) {
  return (static_cast<double>(static_cast<std::int64_t>(bits >> first & ((std::uint64_t{1} << count) - 1))) + 0.5) *
         pow2(-count);
}

}  // namespace mandelreel
