#include "render/tiles/turned_tiles.h"

#include "fractal/samples/tolerances.h"

namespace mandelreel {

namespace {

/// The grain at which dust (detail finer than the samples) is cleared grows with the distance from the dive's centre. A
/// rotated tile must be this many times further from the nucleus than that centre is, or it would show a seam.
constexpr double least_distance_in_offsets = 8;

}  // namespace

std::optional<TileTurn> turn_for(const Grid& grid, const TileKey& key) {
  if (!grid.symmetry || (key.x >= 0 && key.y >= 0)) return std::nullopt;
  const SymmetryCentre& centre = grid.symmetry->centre;
  const FloatExp spacing = grid.lattice.spacing();
  const double middle = tile_side * abs(Complex{static_cast<double>(key.x) + 0.5, static_cast<double>(key.y) + 0.5});
  if (grid.lattice.dust && spacing * middle < abs(centre.offset) * least_distance_in_offsets) return std::nullopt;
  const FloatExp radius = spacing * (middle + tile_side);
  if (spacing * symmetry_tolerance <
      (key.y < 0 ? centre.half_turn_error(radius)
                 : grid.symmetry->quarter_turn_error(spacing * std::max(1.0, middle - tile_side), radius)))
    return std::nullopt;
  if (key.y >= 0) return TileTurn{1, {{key.grid, key.y, -key.x - 1}, {key.grid, key.y, -key.x}}};
  return TileTurn{2,
                  {{key.grid, -key.x - 1, -key.y - 1},
                   {key.grid, -key.x, -key.y - 1},
                   {key.grid, -key.x - 1, -key.y},
                   {key.grid, -key.x, -key.y}}};
}

void fill_turned(const TileTurn& turn, std::span<const Samples* const> sources, Samples& samples) {
  // Column 0 of a tile turns into column 0 of the next one, and the others into the one before it, backwards.
  const auto opposite = [](int at) { return (tile_side - at) % tile_side; };
  for_each_plane(samples.channels, [&](const auto& plane) {
    auto* out = (samples.*plane.member).data();
    for (int y = 0; y < tile_side; ++y, out += tile_side) {
      const std::size_t upper = turn.quarters == 2 && y == 0 ? 2 : 0;
      const auto* most = (sources[upper]->*plane.member).data();
      const auto* first = (sources[upper + 1]->*plane.member).data();
      out[0] = first[turn.quarters == 2 ? tile_index(0, opposite(y)) : tile_index(y, 0)];
      if (turn.quarters == 2)
        std::reverse_copy(most + tile_index(1, opposite(y)), most + tile_index(tile_side, opposite(y)), out + 1);
      for (int x = 1; turn.quarters == 1 && x < tile_side; ++x) out[x] = most[tile_index(y, tile_side - x)];
    }
  });
  if (samples.slope_x.empty()) return;
  for (std::size_t i = 0; i < tile_area; ++i) {
    const float x = samples.slope_x[i];
    const float y = samples.slope_y[i];
    samples.slope_x[i] = turn.quarters == 2 ? -x : -y;
    samples.slope_y[i] = turn.quarters == 2 ? -y : x;
  }
}

}  // namespace mandelreel
