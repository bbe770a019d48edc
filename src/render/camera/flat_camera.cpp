#include "render/camera/flat_camera.h"

#include "render/camera/cross_fade.h"
#include "render/camera/sphere_camera.h"
#include "render/resample/window.h"

namespace mandelreel {
namespace {

/// A layer of a frame, with its tiles.
struct LitLayer {
  const GridLayer& layer;
  const TileViews& tile_views;
  bool from_baked;
  FrameShading frame_shading;
};

void draw(const LitLayer& lit, Block& block) {
  const Window window(lit.layer.map, block.rect, lit.tile_views);
  const GridMap map = window.map();
  const FrameShading& frame_shading = lit.frame_shading;
  const bool upright = map.upright();
  if (lit.from_baked && upright)
    return resample_upright(window.baked_rows(frame_shading.in_cache), map, frame_shading.later_share, block);
  if (lit.from_baked)
    return resample_turned(window.from_baked(frame_shading.in_cache), map, frame_shading.later_share, block);
  if (upright) return resample_upright(window.lit_rows(frame_shading), map, block);
  resample_turned(window.lit(frame_shading), map, block);
}

void draw_layers(std::span<const LitLayer> layers, Size picture, Block& block) {
  draw(layers.front(), block);
  for (const LitLayer& lit : layers.subspan(1)) {
    thread_local const auto over = std::make_unique<Block>();
    over->rect = intersection(block.rect, lit.layer.region);
    if (over->rect.width == 0) continue;
    draw(lit, *over);
    cross_fade(lit.layer, picture, *over, block);
  }
}

}  // namespace

LinearImage project(const FrameSpec& spec, std::span<const TileViews> tile_views, bool in_cache) {
  if (spec.is_sphere()) return project_sphere(spec, tile_views);
  const auto& [material, tile_format, table] = spec.colouring;
  std::vector<LitLayer> layers;
  layers.reserve(spec.layers.size());
  for (const GridLayer& layer : spec.layers) {
    layers.push_back({layer,
                      tile_views[layers.size()],
                      spec.colouring.bakes(layer),
                      {tile_format, layer.later_share, table ? &table->get() : nullptr, material.base.offset, in_cache,
                       layer.shadings[0].headroom}});
  }
  return [layers = std::move(layers), size = spec.size](const Rect& region, const BlockSink& sink) {
    for_each_block(region, [&](Block& block) {
      draw_layers(layers, size, block);
      sink(block);
    });
  };
}

}  // namespace mandelreel
