#include "render/output/film.h"

#include "base/threads/pipeline.h"
#include "render/camera/flat.h"
#include "render/camera/nebula.h"
#include "render/output/bands.h"
#include "render/output/quantise.h"

namespace mandelreel {

// plan → tiles → projection → stages → pixels → encoder.
void Film::make_overlapped(FrameRange& frames, const Sink& sink) {
  const auto encode = [&](Take& take) {
    for (Raster& pixels : take.pixels) sink(take.first++, std::move(pixels));
  };
  run_pipeline<Take>(overlap_.takes, [&](Take& take) { return plan_take(frames, take); },
                     {{StepOrder::any_order, [&](Take& take) { take.tiles.compute(cancel_); }},
                      {StepOrder::in_order, [&](Take& take) { draw(take); }},
                      {StepOrder::in_order, encode}});
}

void Film::draw(Take& take) {
  const std::vector<Coats> coats = take.tiles.coats();
  const Rect picture = all_of(take.shots.front().size);
  // Drawing a block in every frame before going on reads its tiles from memory once, not each time.
  const bool whole = std::ranges::any_of(
      take.shots, [&](const Shot& shot) { return shot.nebula || stages_.need_whole_picture(shot); });
  std::vector<Light> lights;
  for (const Shot& shot : take.shots) {
    lights.push_back(stages_.apply(shot, shot.nebula ? develop(shot, densities_.of(*shot.nebula, cancel_))
                                                     : project(shot, coats, !whole && !lights.empty())));
    take.pixels.emplace_back(format_, picture, &memory_);
  }
  const auto draw_region = [&](const Rect& region) {
    for (std::size_t i = 0; i < lights.size(); ++i) {
      cancel_.check();
      quantise(lights[i], region, take.shots[i].dithered(), take.pixels[i]);
    }
  };
  whole ? draw_region(picture) : for_each_block_rect(picture, draw_region);
  take.tiles = {};
}

bool Film::plan_take(FrameRange& frames, Take& take) {
  take.first = frames.first;
  while (std::ssize(take.shots) < std::min<std::int64_t>(overlap_.frames_in_a_take, frames.count())) {
    Shot shot = plan_.shot(frames.first + std::ssize(take.shots));
    if (!take.shots.empty() && !share_tiles(shot, take.shots.front())) break;
    take.shots.push_back(std::move(shot));
  }
  for (; !take.shots.empty(); take.shots.resize(take.shots.size() / 2)) {
    const FrameRange rest{frames.first + std::ssize(take.shots), frames.end};
    if (std::optional<Mosaic> tiles = tiles_.try_claim(take.shots, future_of(rest))) {
      take.tiles = std::move(*tiles);
      frames = rest;
      return true;
    }
  }
  return false;
}

Raster Film::make_in_bands(FrameRange frames) {
  const Shot shot = plan_.shot(frames.first);
  const std::vector<Rect> bands = tiles_.bands(shot, Block::height);
  const Future future = future_of({frames.first + 1, frames.end});
  const Light banded = light_in_bands(shot, bands, tiles_, future, cancel_);
  Raster pixels(format_, all_of(shot.size), &memory_);
  quantise(stages_.apply(shot, banded), all_of(shot.size), shot.dithered(), pixels);
  return pixels;
}

void Film::make(FrameRange frames, const Sink& sink) {
  while (frames.count() > 0) {
    const std::int64_t first = frames.first;
    make_overlapped(frames, sink);
    if (frames.first > first) continue;
    sink(first, make_in_bands(frames));
    ++frames.first;
  }
}

Future Film::future_of(FrameRange frames) const {
  return {frames.count(), [this, frames](std::int64_t ahead) { return plan_.layers(frames.first + ahead); }};
}

}  // namespace mandelreel
