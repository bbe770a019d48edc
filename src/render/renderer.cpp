#include "render/renderer.h"

#include <utility>

#include "base/parallel.h"
#include "base/stopwatch.h"
#include "image/quantise.h"
#include "render/motion_blur.h"
#include "render/overlay.h"

namespace mandelreel {
namespace {

/// With fewer tiles than this for each thread, the coming frames' tiles are computed too.
constexpr std::size_t tiles_per_thread = 12;
constexpr std::int64_t most_frames_ahead = 8;

std::vector<TileNeed> needs_of(const Shot& shot, const Rect& pixels) {
  std::vector<TileNeed> needs;
  needs.reserve(shot.layers.size());
  for (const Layer& layer : shot.layers) needs.push_back({layer.grid, layer.tiles(pixels)});
  return needs;
}

std::vector<TileNeed> needs_of(const Shot& shot) { return needs_of(shot, shot.layers.front().region); }

void append_keys(std::span<const TileNeed> needs, std::vector<TileKey>& keys) {
  for (const TileNeed& need : needs) keys.insert(keys.end(), need.keys.begin(), need.keys.end());
}

void add_overlay(const Shot& shot, Size size, Picture& strip) {
  if (shot.overlay == Overlay::zoom) draw_zoom_overlay(strip, size, shot.moment.view.zoom, shot.gain);
}

}  // namespace

Renderer::Renderer(const Plan& plan, References& references, DiskCache* disk, std::size_t tile_memory, Cancel cancel)
    : plan_(plan),
      cancel_(cancel),
      store_(references, disk),
      capacity_(std::max<std::size_t>(1, tile_memory / tile_bytes(extras_of(plan.scene())))) {}

Picture Renderer::frame(std::int64_t number, std::int64_t end, int bits) {
  coming_ = {number + 1, end};
  return picture(plan_.shot(number), plan_.scene().video.size, bits);
}

Picture Renderer::picture(const Shot& shot, Size size, int bits) {
  Picture whole(size, bits);
  const Exposure exposure{static_cast<float>(shot.gain), plan_.scene().video.antialias};
  if (blurs(shot.blur, size)) {
    draw_blurred(shot, whole);
  } else {
    for (const Rect& band : bands(shot, size)) {
      draw(shot, size, band, [&](const Rect& rect, const Block& block) {
        quantise(block.data(), block_size.width, rect, exposure, whole);
      });
    }
  }
  add_overlay(shot, size, whole);
  return whole;
}

void Renderer::strips(const Shot& shot, Size size, int bits, const std::function<void(const Picture&)>& take) {
  const Exposure exposure{static_cast<float>(shot.gain), plan_.scene().video.antialias};
  for (const Rect& band : bands(shot, size)) {
    Picture strip({band.width, band.height}, bits, band.y);
    draw(shot, size, band, [&](const Rect& rect, const Block& block) {
      quantise(block.data(), block_size.width, rect, exposure, strip);
    });
    add_overlay(shot, size, strip);
    take(strip);
  }
}

void Renderer::counts(const Shot& shot, Size size, const std::function<void(std::span<const double>)>& take) {
  const Layer& layer = shot.layers.front();
  std::vector<double> row(static_cast<std::size_t>(size.width));
  for (const Rect& band : bands(shot, size)) {
    gather(shot, band);
    for (int y = band.y; y < band.bottom(); ++y) {
      const auto at = static_cast<int>(std::lround(layer.map.at(0, y + 0.5).im));
      for (int x = 0; x < size.width; x += tile_side) {
        const Samples& samples = store_.find({layer.grid->id, tile_of(x), tile_of(at)})->samples;
        std::copy_n(&samples.count[tile_index(0, at % tile_side)], std::min(tile_side, size.width - x), &row[x]);
      }
      take(row);
    }
  }
}

std::vector<Rect> Renderer::bands(const Shot& shot, Size size) const {
  const std::size_t needed = count_of(needs_of(shot));
  // Half the room is left for the tiles that a band's edges cut, and for their coarser grids.
  const double share =
      needed + needed / 4 <= capacity_ ? 1 : static_cast<double>(capacity_) / 2 / static_cast<double>(needed);
  const int height = share == 1
                         ? size.height
                         : std::max(1, static_cast<int>(size.height * share) / block_size.height) * block_size.height;
  std::vector<Rect> cut;
  for (int y = 0; y < size.height; y += height) cut.push_back({0, y, size.width, std::min(height, size.height - y)});
  return cut;
}

void Renderer::add_coming_frames(std::vector<TileNeed>& needs, std::size_t missing) const {
  const std::size_t enough = tiles_per_thread * static_cast<std::size_t>(thread_count());
  for (std::int64_t frame = coming_.first;
       missing < enough && frame < std::min(coming_.end, coming_.first + most_frames_ahead); ++frame) {
    std::vector<TileNeed> more = needs;
    std::ranges::move(store_.missing(needs_of(plan_.shot(frame))), std::back_inserter(more));
    missing = count_of(store_.missing(more));
    if (missing > 2 * enough || missing > capacity_ / 8) return;
    needs = std::move(more);
  }
}

void Renderer::make_room(std::span<const TileNeed> needs, std::span<const TileNeed> missing) {
  const std::size_t incoming = count_of(missing);
  if (store_.size() + incoming <= capacity_) return;
  std::vector<TileKey> schedule;
  append_keys(needs, schedule);
  for (const auto& [grid, keys] : missing) {
    for (std::size_t i = 0; grid->parent && i < keys.size(); ++i) schedule.push_back(parent_key(*grid, keys[i]));
  }
  const std::size_t kept = schedule.size();
  // The near future frame by frame, and the far future ever more sparsely.
  for (std::int64_t ahead = 0; coming_.first + ahead < coming_.end; ahead += 1 + ahead / 3) {
    append_keys(needs_of(plan_.shot(coming_.first + ahead)), schedule);
  }
  // Freeing a little extra keeps this from running at every frame.
  store_.trim(capacity_ - std::min(capacity_, incoming + capacity_ / 8), schedule, kept);
}

std::vector<TileNeed> Renderer::gather(const Shot& shot, const Rect& band) {
  const Stopwatch watch;
  std::vector<TileNeed> needs = needs_of(shot, band);
  std::vector<TileNeed> wanted = needs;
  if (const std::size_t missing = count_of(store_.missing(needs)); missing > 0) add_coming_frames(wanted, missing);
  make_room(wanted, store_.missing(wanted));
  store_.fetch(wanted, cancel_);
  times_.iterating += watch.seconds();
  return needs;
}

void Renderer::paint(const Shot& shot, std::span<const TileNeed> needs) {
  if (Paint now = plan_.paint(shot); now != paint_) {
    paint_ = std::move(now);
    ++paint_serial_;
  }
  std::vector<std::pair<Tile*, double>> stale;
  for (const auto& [grid, keys] : needs) {
    const double log_spacing = log2(abs(grid->lattice.step));
    for (const TileKey& key : keys) {
      Tile* tile = store_.find(key);
      if (std::exchange(tile->paint_serial, paint_serial_) != paint_serial_) stale.emplace_back(tile, log_spacing);
    }
  }
  in_parallel(stale.size(), [&](std::size_t i) {
    paint_tile(paint_, stale[i].first->samples, stale[i].second, stale[i].first->colours);
  });
}

void Renderer::draw(const Shot& shot, Size size, const Rect& band, const BlockSink& sink) {
  cancel_.check();
  const std::vector<TileNeed> needs = gather(shot, band);
  const Stopwatch watch;
  paint(shot, needs);
  const int columns = (band.width + block_size.width - 1) / block_size.width;
  const int blocks = columns * ((band.height + block_size.height - 1) / block_size.height);
  in_parallel(static_cast<std::size_t>(blocks), [&](std::size_t task) {
    const int i = static_cast<int>(task);
    const Rect rect = intersection(band, {i % columns * block_size.width, band.y + i / columns * block_size.height,
                                          block_size.width, block_size.height});
    thread_local Block block{};
    compose(shot, size, store_, rect, block);
    sink(rect, block);
  });
  times_.colouring += watch.seconds();
}

void Renderer::draw_blurred(const Shot& shot, Picture& picture) {
  const Size size = picture.size;
  const auto width = static_cast<std::size_t>(size.width);
  for (std::vector<Rgba>* buffer : {&linear_, &scratch_})
    buffer->resize(width * static_cast<std::size_t>(size.height) + 4);
  for (const Rect& band : bands(shot, size)) {
    draw(shot, size, band, [&](const Rect& rect, const Block& block) {
      for (int y = 0; y < rect.height; ++y)
        std::copy_n(&block[static_cast<std::size_t>(y) * block_size.width], rect.width,
                    &linear_[(rect.y + y) * width + rect.x]);
    });
  }
  const Stopwatch watch;
  apply_motion_blur(shot.blur, size, linear_, scratch_);
  in_parallel(static_cast<std::size_t>(size.height), [&](std::size_t y) {
    quantise(&linear_[y * width], width, {0, static_cast<int>(y), size.width, 1},
             {static_cast<float>(shot.gain), plan_.scene().video.antialias}, picture);
  });
  times_.colouring += watch.seconds();
}

}  // namespace mandelreel
