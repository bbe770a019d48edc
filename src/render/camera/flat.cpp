#include "render/camera/flat.h"

#include "render/camera/cross_fade.h"
#include "render/camera/sphere.h"
#include "render/camera/window.h"

namespace mandelreel {
namespace {

/// A layer of a shot, with its tiles.
struct LitLayer {
  const Layer& layer;
  const Coats& coats;
  bool glazed;
  Exposure exposure;
};

void draw(const LitLayer& lit, Block& block) {
  const Window window(lit.layer.map, block.rect, lit.coats);
  const GridMap map = window.map();
  const Exposure& exposure = lit.exposure;
  const bool upright = map.upright();
  if (lit.glazed && upright)
    return resample_upright(window.glazed_rows(exposure.in_cache), map, exposure.later_share, block);
  if (lit.glazed) return resample_turned(window.glazed(exposure.in_cache), map, exposure.later_share, block);
  if (upright) return resample_upright(window.lit_rows(exposure), map, block);
  resample_turned(window.lit(exposure), map, block);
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

Light project(const Shot& shot, std::span<const Coats> coats, bool in_cache) {
  if (shot.is_sphere()) return project_sphere(shot, coats);
  const auto& [paint, keeping, table] = shot.finish;
  std::vector<LitLayer> layers;
  layers.reserve(shot.layers.size());
  for (const Layer& layer : shot.layers) {
    layers.push_back({layer,
                      coats[layers.size()],
                      shot.finish.glazes(layer),
                      {keeping, layer.later_share, table ? &table->get() : nullptr, paint.base.offset, in_cache,
                       layer.shadings[0].headroom}});
  }
  return [layers = std::move(layers), size = shot.size](const Rect& region, const BlockSink& sink) {
    for_each_block(region, [&](Block& block) {
      draw_layers(layers, size, block);
      sink(block);
    });
  };
}

}  // namespace mandelreel
