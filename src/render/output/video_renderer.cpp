#include "render/output/video_renderer.h"

#include "base/threads/pipeline.h"

namespace mandelreel {

// plan → tiles → pixels → encoder.
void VideoRenderer::make_overlapped(FrameRange& frames, const Sink& sink) {
  const auto encode = [&](FrameBatch& batch) {
    for (Raster& pixels : batch.pixels) sink(batch.first++, std::move(pixels));
  };
  run_pipeline<FrameBatch>(depth_.batches, [&](FrameBatch& batch) { return plan_batch(frames, batch); },
                           {{StepOrder::any_order, [&](FrameBatch& batch) { batch.tiles.compute(renderer_.cancel()); }},
                            {StepOrder::in_order, [&](FrameBatch& batch) { draw(batch); }},
                            {StepOrder::in_order, encode}});
}

bool VideoRenderer::plan_batch(FrameRange& frames, FrameBatch& batch) {
  batch.first = frames.first;
  std::vector<TileNeeds> needs;  // Of the first frame, the first two, and so on.
  while (std::ssize(needs) < std::min<std::int64_t>(depth_.frames_per_batch, frames.count())) {
    FrameSpec frame = plan_.frame(frames.first + std::ssize(needs));
    if (frame.source->claims_own_tiles()) break;
    TileNeeds own = frame.tiles();
    if (!needs.empty() && !own.can_merge(needs.back())) break;
    if (!needs.empty()) own.merge(needs.back());
    needs.push_back(std::move(own));
    batch.frames.push_back(std::move(frame));
  }
  for (; !batch.frames.empty(); batch.frames.resize(batch.frames.size() / 2)) {
    const FrameRange rest{frames.first + std::ssize(batch.frames), frames.end};
    if (std::optional<TileSet> tiles =
            renderer_.tiles().try_claim(needs[batch.frames.size() - 1], lookahead_of(rest))) {
      batch.tiles = std::move(*tiles);
      frames = rest;
      return true;
    }
  }
  return false;
}

void VideoRenderer::draw(FrameBatch& batch) {
  const auto keep = [&](std::size_t, Raster pixels) { batch.pixels.push_back(std::move(pixels)); };
  renderer_.draw(batch.frames, &batch.tiles, {format_, keep, false, &memory_});
  batch.tiles = {};
}

void VideoRenderer::make_in_bands(FrameRange frames, const Sink& sink) {
  const FrameSpec frame = plan_.frame(frames.first);
  const auto encode = [&](std::size_t, Raster pixels) { sink(frames.first, std::move(pixels)); };
  renderer_.draw({&frame, 1}, nullptr, {format_, encode, false, &memory_},
                 lookahead_of({frames.first + 1, frames.end}));
}

void VideoRenderer::make(FrameRange frames, const Sink& sink) {
  while (frames.count() > 0) {
    const std::int64_t first = frames.first;
    make_overlapped(frames, sink);
    if (frames.first > first) continue;
    make_in_bands(frames, sink);
    ++frames.first;
  }
}

Lookahead VideoRenderer::lookahead_of(FrameRange frames) const {
  return {frames.count(), [this, frames](std::int64_t ahead) {
            return plan_.uncoloured_source(frames.first + ahead)->tiles(all_of(plan_.scene().video.size));
          }};
}

}  // namespace mandelreel
