#include "render/output/memory_budget.h"

#include <fmt/format.h>

#include "render/camera/grid_layout.h"
#include "render/image/canvas.h"
#include "render/output/scene_memory.h"
#include "render/post/motion_blur.h"
#include "render/tiles/tile.h"

namespace mandelreel {
namespace {

constexpr double program_bytes = 48 << 20;
/// A thread's stack, kernel queues, window and blocks.
constexpr double thread_bytes = 3 << 20;
constexpr double least_tile_bytes = 8 << 20;
constexpr double least_usual_tile_bytes = 128 << 20;

/// Tile memory, as a multiple of one frame's tiles. `usual_tiles` lets a rotating camera keep its corners' tiles. With
/// less than `enough_tiles`, a dive computes some tiles twice.
constexpr double usual_tiles = 1.3;
constexpr double enough_tiles = 1.2;

/// Without --memory, extra encoders may raise the memory by this share over that of a render with one encoder.
constexpr double encoders_allowance = 0.2;

/// An inset's tiles and its sprite, for each pixel of the whole picture.
constexpr double inset_bytes_per_pixel = 16;

/// The pixels of a run of frames may fill this many bytes for each pixel of one frame.
constexpr double run_bytes_per_pixel = 9;
/// One run of frames for each stage after planning, and with many threads a second whose tiles are being computed.
int runs_in_flight(int threads) { return threads > 4 ? 4 : 3; }

/// The ways to run the encoders, from the fastest to the smallest.
std::vector<EncoderThreads> encoder_thread_options(const EncoderCost& cost, int threads) {
  std::vector<EncoderThreads> options;
  for (int encoders = (threads + cost.useful_threads - 1) / cost.useful_threads; encoders > 1; --encoders) {
    // Frames come in order, so each encoder is handed its segment faster than it can take it, and works
    // off the rest while the others get theirs.
    options.push_back({encoders, std::min(cost.useful_threads, (threads + encoders - 1) / encoders),
                       cost.shared_segment_frames, encoders + 1 + (encoders - 1) * cost.shared_segment_frames / 2});
  }
  // One encoder leaves cores idle as it starts and ends a segment, unless the next segment overlaps it.
  if (threads > 1 && cost.shared_segment_frames > 1) options.push_back({2, std::min(threads, cost.useful_threads)});
  for (int each = std::min(threads, cost.useful_threads); each >= std::min({threads, cost.useful_threads, 2}); --each)
    options.push_back({.threads = each});
  return options;
}

FrameMemory frame_memory(const Shot& shot, double tile_size) {
  FrameMemory memory = source_kind(shot).memory(shot, tile_size);
  if (std::ranges::any_of(shot.annotations, &Annotation::is_inset)) memory.bytes_per_pixel += inset_bytes_per_pixel;
  return memory;
}

/// In a dissolve two shots are on screen, and one is held whole.
FrameMemory costliest_frame(const Film& film, double tile_size) {
  FrameMemory most;
  FrameMemory before;
  for (std::size_t i = 0; i < film.shots.size(); ++i) {
    const FrameMemory own = frame_memory(film.shot(i), tile_size);
    const bool dissolves = i > 0 && film.shots[i].dissolve > 0;
    const double mixing = before.bytes_per_pixel + Canvas::bytes_per_pixel + motion_blur_bytes_per_pixel;
    most = {std::max(most.tile_bytes, own.tile_bytes + (dissolves ? before.tile_bytes : 0)),
            std::max(most.bytes_per_pixel, own.bytes_per_pixel + (dissolves ? mixing : 0)),
            most.has_bands && own.has_bands};
    before = own;
  }
  return most;
}

}  // namespace

MemoryBudget::MemoryBudget(const Film& film, Channels channels, PixelFormat format, const EncoderCost& cost,
                           int threads, std::optional<std::size_t> limit, OtherMemory other)
    : depth{runs_in_flight(threads), static_cast<int>(run_bytes_per_pixel / layout_of(format).bytes_per_pixel())} {
  const Size size = film.video.size;
  const double density = least_density(film.video.quality);
  const auto tile_size =
      static_cast<double>(tile_bytes(channels, film.video.bits > 8 ? TileFormat::exact : TileFormat::compact));
  const FrameMemory most = costliest_frame(film, tile_size);
  const double one_frame = most.tile_bytes;
  const double base =
      program_bytes + threads * thread_bytes + static_cast<double>(scene_bytes(film) + other.references);
  const auto overhead = [&](const EncoderThreads& each) {
    return base + each.encoders * cost.fixed_bytes +
           size.area() *
               ((film.video.alpha ? 2 : 1) *
                    ((film.video.motion_blur == 0 ? 0 : motion_blur_bytes_per_pixel) + most.bytes_per_pixel) +
                (film.video.alpha ? sizeof(float) : 0.0) + 32.0 * static_cast<double>(film.video.passes.size()) +
                (depth.runs * depth.frames_per_run + each.queued_frames) * layout_of(format).bytes_per_pixel() +
                each.encoders * cost.bytes_per_pixel(each.threads));
  };

  const double usual = std::max(usual_tiles * one_frame, least_usual_tile_bytes);
  const double allowed =
      limit ? static_cast<double>(*limit) : (usual + overhead({.threads = threads})) * (1 + encoders_allowance);
  const std::vector<EncoderThreads> options = encoder_thread_options(cost, threads);
  // Enough for bands a few blocks high, if the camera has bands.
  const double least_tiles = std::max(
      least_tile_bytes, most.has_bands ? std::min(one_frame, tile_size * size.width * density / 2) : one_frame);
  const auto is_ample = [&](const EncoderThreads& each) {
    return overhead(each) + std::max(enough_tiles * one_frame, least_tiles) <= allowed;
  };
  encoder_threads = *std::find_if(options.begin(), options.end() - 1, is_ample);
  if (!is_ample(encoder_threads)) depth = {};

  const double before_or_after = base + static_cast<double>(std::max(other.finishing, image_decoding_bytes(film)));
  const double least = std::max(overhead(encoder_threads) + least_tiles, before_or_after);
  if (limit && allowed < least) {
    // Name the limit for the leanest configuration, which a render with that limit falls back on.
    depth = {};
    const double named = std::max(overhead(options.back()) + least_tiles, before_or_after);
    const double for_images = static_cast<double>(image_bytes(film) + image_decoding_bytes(film));
    throw InputError(fmt::format("a {}x{} render needs at least {:.0f} MiB; raise --memory{}", size.width, size.height,
                                 std::ceil(named / (1 << 20)),
                                 for_images > named / 4 ? ", or use fewer or smaller images" : ""));
  }
  fixed = static_cast<std::size_t>(overhead(encoder_threads));
  working = static_cast<std::size_t>(one_frame);
  tiles = static_cast<std::size_t>(limit ? allowed - overhead(encoder_threads)
                                         : std::min(usual, allowed - overhead(encoder_threads)));
}

}  // namespace mandelreel
