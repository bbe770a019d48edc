#include "render/compose.h"

#include "render/resample.h"

namespace mandelreel {
namespace {

Shading shading_for(const Moment& moment, const Layer& layer, Size picture) {
  const double density = abs(layer.map.right);
  const Complex towards = turn(moment.light);
  const double pixel = 1.0 / picture.short_side();
  return {static_cast<float>(moment.outline), static_cast<float>(moment.relief),
          (layer.map.right * towards.re - layer.map.down * towards.im) * (1 / density),
          static_cast<float>(pixel / density), static_cast<float>(pixel)};
}

/// A rectangle of a grid's samples.
struct Window {
  std::int64_t left, top, right, bottom;
};

Window window_under(const GridMap& map, const Rect& rect) {
  const std::array<Complex, 4> corners{map.at(rect.x + 0.5, rect.y + 0.5), map.at(rect.right() - 0.5, rect.y + 0.5),
                                       map.at(rect.x + 0.5, rect.bottom() - 0.5),
                                       map.at(rect.right() - 0.5, rect.bottom() - 0.5)};
  const auto [west, east] = std::ranges::minmax(corners, {}, &Complex::re);
  const auto [south, north] = std::ranges::minmax(corners, {}, &Complex::im);
  // The slack covers the filter's rounding, since it works in floats.
  const auto first = [&](double at) { return static_cast<std::int64_t>(std::floor(at - map.footprint() / 2 + 0.49)); };
  const auto end = [&](double at) { return first(at + 0.02) + taps_for(map); };
  constexpr std::int64_t align = shade_alignment;
  return {first(west.re) & -align, first(south.im), (end(east.re) + align - 1) & -align, end(north.im)};
}

/// Samples of tiles that the frame does not need are black. They only ever get a weight of 0.
void shade_window(const Layer& layer, const Shading& shading, const TileStore& tiles, const Window& window,
                  Rgba* samples) {
  const auto stride = static_cast<std::size_t>(window.right - window.left);
  for (std::int64_t y = window.top; y < window.bottom; y = (tile_of(y) + 1) * tile_side) {
    for (std::int64_t x = window.left; x < window.right; x = (tile_of(x) + 1) * tile_side) {
      const Tile* tile = tiles.find({layer.grid->id, tile_of(x), tile_of(y)});
      TileSpan span{nullptr, nullptr, static_cast<int>(x & (tile_side - 1)), static_cast<int>(y & (tile_side - 1)),
                    0,       0};
      span.width = static_cast<int>(std::min<std::int64_t>(tile_side - span.x, window.right - x));
      span.height = static_cast<int>(std::min<std::int64_t>(tile_side - span.y, window.bottom - y));
      Rgba* out = samples + (y - window.top) * stride + (x - window.left);
      if (tile != nullptr && tile->paint_serial != 0) {
        span.samples = &tile->samples;
        span.colours = &tile->colours;
        shade(shading, span, out, stride);
      } else {
        for (int row = 0; row < span.height; ++row) std::fill_n(out + row * stride, span.width, Rgba{});
      }
    }
  }
}

void draw_layer(const Layer& layer, const Shading& shading, const TileStore& tiles, const Rect& rect, Rgba* out) {
  thread_local std::vector<Rgba> samples;
  const Window window = window_under(layer.map, rect);
  const auto stride = static_cast<std::size_t>(window.right - window.left);
  samples.resize(std::max(samples.size(), stride * static_cast<std::size_t>(window.bottom - window.top) + 4));
  shade_window(layer, shading, tiles, window, samples.data());
  const Complex corner{static_cast<double>(window.left), static_cast<double>(window.top)};
  const GridMap local{layer.map.at(rect.x, rect.y) - corner, layer.map.right, layer.map.down};
  resample({samples.data(), stride}, local, {rect.width, rect.height}, out, block_size.width);
}

/// How far a pixel's centre lies inside a layer's bounds along one axis, as a weight from 0 to 1.
float inside(int pixel, int length, double bound, double feather) {
  return static_cast<float>(std::clamp((bound - std::abs(pixel + 0.5 - length / 2.0)) / feather, 0.0, 1.0));
}

void blend(const Layer& layer, Size picture, const Rect& part, const Rgba* over, Rgba* under) {
  std::array<float, block_size.width> across{};
  for (int x = 0; x < part.width; ++x) across[x] = inside(part.x + x, picture.width, layer.bounds[0], layer.feather);
  for (int y = part.y; y < part.bottom(); ++y, over += block_size.width, under += block_size.width) {
    const float weight = static_cast<float>(layer.strength) * inside(y, picture.height, layer.bounds[1], layer.feather);
    for (int x = 0; x < part.width; ++x) under[x] += (over[x] - under[x]) * (weight * across[x]);
  }
}

}  // namespace

void compose(const Shot& shot, Size picture, const TileStore& tiles, const Rect& rect, Block& block) {
  draw_layer(shot.layers.front(), shading_for(shot.moment, shot.layers.front(), picture), tiles, rect, block.data());
  for (const Layer& layer : std::span(shot.layers).subspan(1)) {
    const Rect part = intersection(rect, layer.region);
    if (part.width == 0) continue;
    Block over;
    draw_layer(layer, shading_for(shot.moment, layer, picture), tiles, part, over.data());
    blend(layer, picture, part, over.data(), &block[(part.y - rect.y) * block_size.width + (part.x - rect.x)]);
  }
}

}  // namespace mandelreel
