#include "render/output/video_renderer.h"

#include "base/threads/pipeline.h"
#include "render/source/buddhabrot_source.h"
#include "render/camera/flat_camera.h"
#include "render/output/bands.h"
#include "render/output/quantise.h"

namespace mandelreel {

// plan → tiles → projection → effects → pixels → encoder.
void VideoRenderer::make_overlapped(FrameRange& frames, const Sink& sink) {
  const auto encode = [&](FrameBatch& batch) {
    for (Raster& pixels : batch.pixels) sink(batch.first++, std::move(pixels));
  };
  run_pipeline<FrameBatch>(depth_.batches, [&](FrameBatch& batch) { return plan_batch(frames, batch); },
                           {{StepOrder::any_order, [&](FrameBatch& batch) { batch.tiles.compute(cancel_); }},
                            {StepOrder::in_order, [&](FrameBatch& batch) { draw(batch); }},
                            {StepOrder::in_order, encode}});
}

void VideoRenderer::draw(FrameBatch& batch) {
  const std::vector<TileViews> tile_views = batch.tiles.tile_views();
  const Rect picture = all_of(batch.specs.front().size);
  // Drawing a block in every frame before going on reads its tiles from memory once, not each time.
  const bool whole = std::ranges::any_of(
      batch.specs, [&](const FrameSpec& spec) { return spec.buddhabrot || post_.need_whole_picture(spec); });
  std::vector<LinearImage> images;
  for (const FrameSpec& spec : batch.specs) {
    images.push_back(post_.apply(spec, spec.buddhabrot ? tone_map(spec, densities_.of(*spec.buddhabrot, cancel_))
                                                       : project(spec, tile_views, !whole && !images.empty())));
    batch.pixels.emplace_back(format_, picture, &memory_);
  }
  const auto draw_region = [&](const Rect& region) {
    for (std::size_t i = 0; i < images.size(); ++i) {
      cancel_.check();
      quantise(images[i], region, batch.specs[i].dithered(), batch.pixels[i]);
    }
  };
  whole ? draw_region(picture) : for_each_block_rect(picture, draw_region);
  batch.tiles = {};
}

bool VideoRenderer::plan_batch(FrameRange& frames, FrameBatch& batch) {
  batch.first = frames.first;
  while (std::ssize(batch.specs) < std::min<std::int64_t>(depth_.frames_per_batch, frames.count())) {
    FrameSpec spec = plan_.frame(frames.first + std::ssize(batch.specs));
    if (!batch.specs.empty() && !share_tiles(spec, batch.specs.front())) break;
    batch.specs.push_back(std::move(spec));
  }
  for (; !batch.specs.empty(); batch.specs.resize(batch.specs.size() / 2)) {
    const FrameRange rest{frames.first + std::ssize(batch.specs), frames.end};
    if (std::optional<TileSet> tiles = tiles_.try_claim(batch.specs, lookahead_of(rest))) {
      batch.tiles = std::move(*tiles);
      frames = rest;
      return true;
    }
  }
  return false;
}

Raster VideoRenderer::make_in_bands(FrameRange frames) {
  const FrameSpec spec = plan_.frame(frames.first);
  const std::vector<Rect> bands = tiles_.bands(spec, Block::height);
  const Lookahead lookahead = lookahead_of({frames.first + 1, frames.end});
  const LinearImage banded = image_in_bands(spec, bands, tiles_, lookahead, cancel_);
  Raster pixels(format_, all_of(spec.size), &memory_);
  quantise(post_.apply(spec, banded), all_of(spec.size), spec.dithered(), pixels);
  return pixels;
}

void VideoRenderer::make(FrameRange frames, const Sink& sink) {
  while (frames.count() > 0) {
    const std::int64_t first = frames.first;
    make_overlapped(frames, sink);
    if (frames.first > first) continue;
    sink(first, make_in_bands(frames));
    ++frames.first;
  }
}

Lookahead VideoRenderer::lookahead_of(FrameRange frames) const {
  return {frames.count(), [this, frames](std::int64_t ahead) { return plan_.layers(frames.first + ahead); }};
}

}  // namespace mandelreel
