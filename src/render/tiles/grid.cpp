#include "render/tiles/grid.h"

#include "render/cache/keys.h"

namespace mandelreel {

Grid::Grid(Lattice samples, Channels held, const std::shared_ptr<const ReferenceKey>& near,
           std::shared_ptr<const Grid> coarser, std::optional<Size> bounds)
    : lattice(std::move(samples)),
      channels(held),
      reference_key(needs_reference(lattice.formula, lattice.spacing()) ? near : nullptr),
      parent(std::move(coarser)),
      extent(bounds) {
  Digest digest;
  // An reference's id stands for its formula and centre, which may have thousands of digits.
  if (reference_key) {
    digest.add(reference_key->id);
  } else {
    add_to(digest, lattice.formula);
    digest.add(lattice.centre.narrow().re, lattice.centre.narrow().im);
  }
  digest.add(lattice.step.mantissa.re, lattice.step.mantissa.im, lattice.step.exponent, lattice.origin.re,
             lattice.origin.im, lattice.limit);
  add_to(digest, channels, {Channel::whole_count, Channel::stripe_average});
  add_to(digest, lattice.stretch);
  if (lattice.dust) add_to(digest, *lattice.dust);
  digest.add(parent ? parent->id : 0);
  id = digest.add(extent ? extent->width : 0, extent ? extent->height : 0).value();
}

Grid Grid::with(Channels others) const {  // NOLINT(misc-no-recursion): a chain has four grids.
  return {lattice, others,
          reference_key ? std::make_shared<const ReferenceKey>(reference_key->formula, reference_key->reach, others)
                        : nullptr,
          parent ? std::make_shared<const Grid>(parent->with(others)) : nullptr, extent};
}

TileRequest Grid::request(std::int64_t tile_x, std::int64_t tile_y) const {
  TileRequest request{tile_x * tile_side, tile_y * tile_side, tile_side, tile_side, parent != nullptr};
  if (!extent) return request;
  request.width = static_cast<int>(std::min<std::int64_t>(tile_side, extent->width - request.x));
  request.height = static_cast<int>(std::min<std::int64_t>(tile_side, extent->height - request.y));
  return request;
}

Quadrilateral::Quadrilateral(const GridMap& map, const Rect& pixels)
    : corners_{map.at(pixels.x + 0.5, pixels.y + 0.5), map.at(pixels.right() - 0.5, pixels.y + 0.5),
               map.at(pixels.right() - 0.5, pixels.bottom() - 0.5), map.at(pixels.x + 0.5, pixels.bottom() - 0.5)} {}

Quadrilateral::Span Quadrilateral::rows() const {
  const auto [low, high] = std::ranges::minmax(corners_, {}, &Complex::im);
  return {low.im, high.im};
}

Quadrilateral::Span Quadrilateral::columns(Span rows) const {
  Span span;
  for (std::size_t i = 0; i < corners_.size(); ++i) {
    const Complex a = corners_[i];
    const Complex b = corners_[(i + 1) % corners_.size()];
    if (std::max(a.im, b.im) < rows.low || std::min(a.im, b.im) > rows.high) continue;
    for (const Complex end : {a, b}) {
      const double y = std::clamp(end.im, rows.low, rows.high);
      const double x = y == end.im ? end.re : a.re + (b.re - a.re) * (y - a.im) / (b.im - a.im);
      span = {std::min(span.low, x), std::max(span.high, x)};
    }
  }
  return span;
}

namespace {

std::vector<TileKey> tiles_of_ring(const GridLayer& layer, const Ring& ring) {
  const Matrix axes{layer.map.right, layer.map.down};
  const double reach = ring.widest + 2;
  const double outer = ring.outer * axes.widest() + reach;
  const double inner = ring.inner * axes.thinnest() - reach;
  const Complex centre = layer.map.origin;
  const auto tile_at = [](double at) { return tile_of(static_cast<std::int64_t>(std::floor(at))); };
  std::vector<TileKey> keys;
  for (std::int64_t row = tile_at(centre.im - outer); row <= tile_at(centre.im + outer); ++row) {
    for (std::int64_t column = tile_at(centre.re - outer); column <= tile_at(centre.re + outer); ++column) {
      constexpr double half = tile_side / 2.0;
      const Complex away{std::abs(static_cast<double>(column * tile_side) + half - centre.re),
                         std::abs(static_cast<double>(row * tile_side) + half - centre.im)};
      const double nearest = abs(Complex{std::max(0.0, away.re - half), std::max(0.0, away.im - half)});
      if (nearest <= outer && abs(away + Complex{half, half}) >= inner) keys.push_back({layer.grid->id, column, row});
    }
  }
  return keys;
}

}  // namespace

std::vector<TileKey> GridLayer::tiles(const Rect& pixels) const {
  if (ring) return tiles_of_ring(*this, *ring);
  const Rect part = intersection(pixels, region);
  if (part.width == 0) return {};
  const Quadrilateral centres(map, part);
  // A sample counts if its square overlaps a pixel's footprint. A grid made for the picture only touches at the edges.
  const double reach = (map.footprint() + 1) / 2 + (grid->extent ? -0.01 : 0.01);
  const auto first_tile = [&](double at) { return tile_of(static_cast<std::int64_t>(std::ceil(at - reach))); };
  const auto last_tile = [&](double at) { return tile_of(static_cast<std::int64_t>(std::floor(at + reach))); };
  std::vector<TileKey> keys;
  for (std::int64_t row = first_tile(centres.rows().low), last = last_tile(centres.rows().high); row <= last; ++row) {
    const auto first_sample = static_cast<double>(row * tile_side);
    const auto [left, right] = centres.columns({first_sample - reach, first_sample + tile_side - 1 + reach});
    if (left > right) continue;
    for (std::int64_t column = first_tile(left), end = last_tile(right) + 1; column < end; ++column)
      keys.push_back({grid->id, column, row});
  }
  return keys;
}

}  // namespace mandelreel
