#include "render/camera/flat_camera.h"

#include "render/camera/cross_fade.h"
#include "render/resample/window.h"

namespace mandelreel {
namespace {

std::vector<TileKey> tiles_under(const GridLayer& layer, const Rect& pixels) {
  if (pixels.width == 0) return {};
  const Quadrilateral centres(layer.map, pixels);
  const GridMap& map = layer.map;
  // The pixels of a grid that is made for the picture lie exactly on it, so rounding needs no room.
  const double reach = map.reach() + (layer.grid->extent ? -0.01 : 0.01);
  const auto first_tile = [&](double at, double least) {
    return tile_of(static_cast<std::int64_t>(std::max(least, std::ceil(at - reach))));
  };
  const auto last_tile = [&](double at, double most) {
    return tile_of(static_cast<std::int64_t>(std::min(most, std::floor(at + reach))));
  };
  std::vector<TileKey> keys;
  for (std::int64_t row = first_tile(centres.rows().low, map.first.im),
                    last = last_tile(centres.rows().high, map.last.im);
       row <= last; ++row) {
    const auto first_sample = static_cast<double>(row * tile_side);
    const auto [left, right] = centres.columns({first_sample - reach, first_sample + tile_side - 1 + reach});
    if (left > right) continue;
    for (std::int64_t column = first_tile(left, map.first.re), end = last_tile(right, map.last.re) + 1; column < end;
         ++column)
      keys.push_back({layer.grid->id, column, row});
  }
  return keys;
}

/// The next grid shows only in what will be the whole picture when it takes over, so a dive computes nothing for the
/// fade that it would not need anyway. `phase` is the share of the doubling that has passed.
FadeMask mask_of_next_grid(Size size, double phase) {
  const double share = std::exp2(phase - 1);
  const std::array bounds{size.width * share / 2, size.height * share / 2};
  const int left = static_cast<int>(size.width / 2.0 - bounds[0]);
  const int top = static_cast<int>(size.height / 2.0 - bounds[1]);
  return {{left, top, size.width - 2 * left, size.height - 2 * top},
          (phase - grid_fade_start) / (1 - grid_fade_start),
          (1 - phase) * size.short_side() / 3 + 1e-3,
          bounds};
}

/// A layer with its tiles, ready to be resampled.
struct LayerSampler {
  const GridMap& layer_map;
  const TileViews& tiles;
  bool baked;
  FrameShading shading;

  void draw(Block& block) const {
    const Window window(layer_map, block.rect, tiles);
    const GridMap map = window.map();
    const bool upright = map.upright();
    if (baked && upright) return resample_upright(window.baked_rows(shading.in_cache), map, shading.later_share, block);
    if (baked) return resample_turned(window.baked_window(shading.in_cache), map, shading.later_share, block);
    if (upright) return resample_upright(window.lit_rows(shading), map, block);
    resample_turned(window.lit_window(shading), map, block);
  }
};

/// The camera that faces the plane. A frame has one grid, or two while the next finer one fades in.
class FlatCamera final : public Camera {
 public:
  explicit FlatCamera(const GridLayout& layout) : Camera(layout.size) {
    if (!layout.reuse_tiles) {
      layers_ = {layout.direct()};
      return;
    }
    const double log_zoom = log2(layout.moment.view.zoom);
    const double phase = log_zoom - std::floor(log_zoom);
    const std::int64_t level = static_cast<std::int64_t>(std::floor(log_zoom)) + 1;
    layers_ = {layout.plane_fixed(level)};
    if (phase <= grid_fade_start) return;
    layers_.push_back(layout.plane_fixed(level + 1));
    mask_ = mask_of_next_grid(size(), phase);
  }

  [[nodiscard]] std::vector<TileNeeds::Layer> tiles(const Rect& pixels) const override {
    std::vector<TileNeeds::Layer> needs;
    for (const GridLayer& layer : layers_) {
      const Rect region = needs.empty() ? all_of(size()) : mask_.region;
      needs.push_back({layer.grid, layer.shadings, tiles_under(layer, intersection(pixels, region))});
    }
    return needs;
  }

  [[nodiscard]] LinearImage project(const TileColouring& colouring, std::span<const TileViews> views,
                                    const DrawContext& context) const override {
    std::vector<LayerSampler> samplers;
    samplers.reserve(layers_.size());
    for (const GridLayer& layer : layers_) {
      samplers.push_back(
          {layer.map,
           views[samplers.size()],
           colouring.bakes(*layer.grid),
           {colouring.tile_format, layer.later_share, colouring.table ? &colouring.table->get() : nullptr,
            colouring.table_offset(), context.in_cache, layer.shadings[0].headroom}});
    }
    return [this, samplers = std::move(samplers)](const Rect& region, const BlockSink& sink) {
      for_each_block(region, [&](Block& block) {
        samplers.front().draw(block);
        if (samplers.size() > 1) fade_in(samplers.back(), block);
        sink(block);
      });
    };
  }

  void counts(TileStore& store, ReferenceCache& /*references*/, Cancel cancel, const RowSink& take) const override {
    std::vector<double> row(static_cast<std::size_t>(size().width));
    const std::vector<Rect> bands = store.bands({tiles(all_of(size()))}, size(), Block::height);
    for (const Rect& band : bands) {
      const TileSet claimed = store.claim({tiles(band)});
      claimed.compute(cancel);
      for (int y = band.y; y < band.bottom(); ++y) {
        const auto at = static_cast<int>(std::lround(layers_.front().map.at(0, y + 0.5).im));
        for (int x = 0; x < size().width; x += tile_side) {
          const Samples& samples = claimed.samples(0, tile_of(x), tile_of(at));
          std::copy_n(&samples.count[tile_index(0, at % tile_side)], std::min(tile_side, size().width - x), &row[x]);
        }
        take(row);
      }
    }
  }

 private:
  void fade_in(const LayerSampler& finer, Block& block) const {
    thread_local const auto over = std::make_unique<Block>();
    over->rect = intersection(block.rect, mask_.region);
    if (over->rect.width == 0) return;
    finer.draw(*over);
    cross_fade(mask_, size(), *over, block);
  }

  std::vector<GridLayer> layers_;
  FadeMask mask_;  ///< The weight of the second layer.
};

}  // namespace

const CameraKind& flat_camera() {
  static constexpr CameraKind kind{.place = place_camera<FlatCamera>};
  return kind;
}

}  // namespace mandelreel
