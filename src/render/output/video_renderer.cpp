#include "render/output/video_renderer.h"

#include "base/threads/pipeline.h"

namespace mandelreel {

// plan → tiles → pixels → encoder.
void VideoRenderer::make_overlapped(FrameRange& frames, const Sink& sink) {
  const auto encode = [&](FrameRun& run) {
    for (Raster& pixels : run.pixels) sink(run.first++, std::move(pixels));
  };
  run_pipeline<FrameRun>(depth_.runs, [&](FrameRun& run) { return plan_run(frames, run); },
                         {{StageOrder::any_order, [&](FrameRun& run) { compute(run.tiles); }},
                          {StageOrder::in_order, [&](FrameRun& run) { draw(run); }},
                          {StageOrder::in_order, encode}});
}

bool VideoRenderer::plan_run(FrameRange& frames, FrameRun& run) {
  run.first = frames.first;
  std::vector<TileNeeds> needs;  // Element i has the tiles of the first i + 1 frames.
  while (std::ssize(needs) < std::min<std::int64_t>(depth_.frames_per_run, frames.count())) {
    FrameSpec frame = plan_.frame(frames.first + std::ssize(needs));
    if (frame.matte) break;
    if (frame.source->picture_count() > 1) {
      if (needs.empty()) return plan_dissolve(std::move(frame), frames, run);
      break;
    }
    TileNeeds own = frame.tiles();
    if (!needs.empty() && !own.can_merge(needs.back())) break;
    if (!needs.empty()) own.merge(needs.back());
    needs.push_back(std::move(own));
    run.frames.push_back(std::move(frame));
  }
  for (; !run.frames.empty(); run.frames.resize(run.frames.size() / 2)) {
    const FrameRange rest{frames.first + std::ssize(run.frames), frames.end};
    if (std::optional<TileSet> tiles = renderer_.tiles().try_claim(needs[run.frames.size() - 1], lookahead_of(rest))) {
      run.tiles.push_back(std::move(*tiles));
      frames = rest;
      return true;
    }
  }
  return false;
}

bool VideoRenderer::plan_dissolve(FrameSpec frame, FrameRange& frames, FrameRun& run) {
  const FrameRange rest{frames.first + 1, frames.end};
  for (const TileNeeds& needs : frame.source->tiles_by_picture(all_of(frame.size))) {
    std::optional<TileSet> tiles = renderer_.tiles().try_claim(needs, lookahead_of(rest));
    if (!tiles) {
      // The tiles claimed so far stay in the store, where a later claim takes them to be computed.
      compute(std::exchange(run.tiles, {}));
      return false;
    }
    run.tiles.push_back(std::move(*tiles));
  }
  run.frames.push_back(std::move(frame));
  frames = rest;
  return true;
}

void VideoRenderer::compute(const std::vector<TileSet>& sets) const {
  for (const TileSet& tiles : sets) tiles.compute(renderer_.cancel());
}

void VideoRenderer::draw(FrameRun& run) {
  const auto keep = [&](std::size_t, Raster pixels) { run.pixels.push_back(std::move(pixels)); };
  renderer_.draw(run.frames, run.tiles, {format_, keep, false, &memory_});
  run.tiles.clear();
}

void VideoRenderer::make_in_bands(FrameRange frames, const Sink& sink) {
  const FrameSpec frame = plan_.frame(frames.first);
  const auto encode = [&](std::size_t, Raster pixels) { sink(frames.first, std::move(pixels)); };
  renderer_.draw({&frame, 1}, {}, {format_, encode, false, &memory_}, lookahead_of({frames.first + 1, frames.end}));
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
            return plan_.uncoloured_source(frames.first + ahead)->tiles(all_of(plan_.film().video.size));
          }};
}

}  // namespace mandelreel
