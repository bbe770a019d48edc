#include "render/grid.h"

namespace mandelreel {

Grid::Grid(Lattice samples, const std::shared_ptr<const Anchor>& near, std::shared_ptr<const Grid> coarser,
           std::optional<Size> bounds)
    : lattice(std::move(samples)),
      anchor(needs_reference(lattice.formula, abs(lattice.step)) ? near : nullptr),
      parent(std::move(coarser)),
      extent(bounds) {
  Digest digest;
  // An anchor's id stands for its formula and centre, which may have thousands of digits.
  if (anchor) {
    digest.add(anchor->id);
  } else {
    add_to(digest, lattice.formula);
    digest.add(lattice.centre.narrow().re, lattice.centre.narrow().im);
  }
  digest.add(lattice.step.mantissa.re, lattice.step.mantissa.im, lattice.step.exponent, lattice.origin.re,
             lattice.origin.im, lattice.limit);
  digest.add(lattice.extras.whole_counts, lattice.extras.stripes, parent ? parent->id : 0);
  id = digest.add(extent ? extent->width : 0, extent ? extent->height : 0).value();
}

TileRequest Grid::request(std::int64_t tile_x, std::int64_t tile_y) const {
  TileRequest request{tile_x * tile_side, tile_y * tile_side, tile_side, tile_side, parent != nullptr};
  if (!extent) return request;
  request.width = static_cast<int>(std::min<std::int64_t>(tile_side, extent->width - request.x));
  request.height = static_cast<int>(std::min<std::int64_t>(tile_side, extent->height - request.y));
  return request;
}

Rect intersection(const Rect& a, const Rect& b) {
  const int x = std::max(a.x, b.x);
  const int y = std::max(a.y, b.y);
  const int width = std::min(a.right(), b.right()) - x;
  const int height = std::min(a.bottom(), b.bottom()) - y;
  return width > 0 && height > 0 ? Rect{x, y, width, height} : Rect{};
}

std::vector<TileKey> Layer::tiles(const Rect& pixels) const {
  const Rect part = intersection(pixels, region);
  if (part.width == 0) return {};
  const std::array<Complex, 4> corners{map.at(part.x + 0.5, part.y + 0.5), map.at(part.right() - 0.5, part.y + 0.5),
                                       map.at(part.right() - 0.5, part.bottom() - 0.5),
                                       map.at(part.x + 0.5, part.bottom() - 0.5)};
  // A sample counts if its square overlaps a pixel's footprint. A grid made for the picture only touches at the edges.
  const double reach = (map.footprint() + 1) / 2 + (grid->extent ? -0.01 : 0.01);
  const auto first_tile = [&](double at) { return tile_of(static_cast<std::int64_t>(std::ceil(at - reach))); };
  const auto last_tile = [&](double at) { return tile_of(static_cast<std::int64_t>(std::floor(at + reach))); };
  const auto [low, high] = std::ranges::minmax(corners, {}, &Complex::im);
  std::vector<TileKey> keys;
  for (std::int64_t row = first_tile(low.im); row <= last_tile(high.im); ++row) {
    const double bottom = static_cast<double>(row * tile_side) - reach;
    const double top = bottom + tile_side - 1 + 2 * reach;
    double left = HUGE_VAL;
    double right = -HUGE_VAL;
    for (std::size_t i = 0; i < corners.size(); ++i) {
      const Complex a = corners[i];
      const Complex b = corners[(i + 1) % corners.size()];
      if (std::max(a.im, b.im) < bottom || std::min(a.im, b.im) > top) continue;
      for (const Complex end : {a, b}) {
        const double y = std::clamp(end.im, bottom, top);
        const double x = y == end.im ? end.re : std::lerp(a.re, b.re, (y - a.im) / (b.im - a.im));
        left = std::min(left, x);
        right = std::max(right, x);
      }
    }
    if (left > right) continue;
    for (std::int64_t column = first_tile(left); column <= last_tile(right); ++column)
      keys.push_back({grid->id, column, row});
  }
  return keys;
}

}  // namespace mandelreel
