#include "render/camera/scattered_counts.h"

#include <bitset>

#include "base/threads/parallel.h"

namespace mandelreel {

void scattered_counts(const Grid& grid, Size size, const std::function<std::optional<Complex>(int x, int y)>& position,
                      ReferenceCache& references, Cancel cancel, const RowSink& take) {
  const auto reference = grid.reference_key ? references.get(*grid.reference_key, cancel) : nullptr;
  const int width = size.width;
  std::vector<double> rows(static_cast<std::size_t>(width) * tile_side);
  for (int top = 0; top < size.height; top += tile_side) {
    const int height = std::min(tile_side, size.height - top);
    in_parallel(static_cast<std::size_t>(tile_of(width - 1) + 1), [&](std::size_t column) {
      const int left = static_cast<int>(column) * tile_side;
      const auto positions = std::make_unique<Plane<Complex>>();
      const TileRequest request{0, 0, std::min(tile_side, width - left), height, false, positions.get()};
      std::bitset<tile_area> missing;
      Complex last = grid.lattice.origin * -1.0;
      for (std::size_t i = 0; i < tile_area; ++i) {
        const int x = static_cast<int>(i % tile_side);
        const int y = static_cast<int>(i / tile_side);
        const std::optional<Complex> at = x < request.width && y < height ? position(left + x, top + y) : std::nullopt;
        missing[i] = !at;
        (*positions)[i] = last = at.value_or(last);
      }
      Samples samples(Channel::count);
      if (!missing.all()) iterate(grid.lattice, reference.get(), request, samples, cancel);
      for (int y = 0; y < height; ++y) {
        for (int x = 0; x < request.width; ++x)
          rows[y * width + left + x] = missing[tile_index(x, y)] ? std::nan("") : samples.count[tile_index(x, y)];
      }
    });
    for (int y = 0; y < height; ++y) take(std::span(rows).subspan(y * width, width));
  }
}

}  // namespace mandelreel
