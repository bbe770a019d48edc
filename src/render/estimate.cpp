#include "render/estimate.h"

#include <fmt/core.h>

#include "render/tile_store.h"

namespace mandelreel {
namespace {

constexpr std::int64_t most_sampled_frames = 1024;

// Fitted to whole renders; docs/performance.md has the machine. A probe's samples are further
// apart than a picture's and share fewer steps, so a step of theirs stands for less than one.
constexpr double seconds_per_sample = 70e-9;
constexpr double seconds_per_probe_step = 0.45e-9;
constexpr double seconds_per_pixel = 55e-9;

constexpr double program_bytes = 48 << 20;
constexpr double frame_bytes_per_pixel = 24;

constexpr double least_tile_bytes = 8 << 20;

}  // namespace

Estimate::Estimate(const Plan& plan) : stride_(1 + plan.scene().frame_count() / most_sampled_frames) {
  const std::int64_t frames = plan.scene().frame_count();
  const double pixels = plan.scene().video.size.area();
  samples_ = pixels * plan.direct_density() * plan.direct_density();
  for (std::int64_t first = 0; first <= frames; first += stride_) {
    const std::int64_t frame = std::max<std::int64_t>(0, std::min(first + stride_ / 2, frames - 1));
    const Moment moment = plan.timeline().at(plan.timeline().time_of_frame(frame));
    const double samples = plan.new_samples(frame);
    // Rounded, so that machines whose kernels round differently still agree on where parts end.
    const double steps =
        std::exp2(std::round(3 * std::log2(plan.survey().steps(moment.stretch, moment.progress) + 1)) / 3);
    const double each = samples * (seconds_per_sample + steps * seconds_per_probe_step) + pixels * seconds_per_pixel;
    totals_.push_back(totals_.back() + each * static_cast<double>(stride_));
    samples_ += samples * static_cast<double>(std::min(stride_, frames - first));
  }
}

double Estimate::until(std::int64_t frame) const {
  const auto i = static_cast<std::size_t>(frame / stride_);
  return std::lerp(totals_[i], totals_[i + 1], static_cast<double>(frame % stride_) / static_cast<double>(stride_));
}

std::int64_t Estimate::boundary(FrameRange range, std::int64_t index, std::int64_t count) const {
  // One frame is set aside for every part, and the rest are shared out by their cost.
  const std::int64_t spare = range.count() - count;
  if (spare < 0) return range.first + std::min(index, range.count());
  if (index == count) return range.end;
  const double share = static_cast<double>(index) / static_cast<double>(count);
  std::int64_t low = 0;
  for (std::int64_t high = spare; low < high;) {
    const std::int64_t middle = (low + high) / 2;
    if (seconds({range.first, range.first + middle * range.count() / spare}) < share * seconds(range)) {
      low = middle + 1;
    } else {
      high = middle;
    }
  }
  return range.first + index + low;
}

FrameRange Estimate::part(FrameRange range, std::int64_t index, std::int64_t count) const {
  return {boundary(range, index, count), boundary(range, index + 1, count)};
}

MemoryPlan::MemoryPlan(const Scene& scene, std::optional<std::size_t> limit, double encoder_bytes_per_pixel) {
  const Size size = scene.video.size;
  const double density = least_density(scene.video.quality);
  const auto tile_size = static_cast<double>(tile_bytes(extras_of(scene)));
  const auto bytes_under = [&](double scale) {
    return (size.width * scale / tile_side + 3) * (size.height * scale / tile_side + 3) * tile_size;
  };
  const double overhead = program_bytes + size.area() * (frame_bytes_per_pixel + encoder_bytes_per_pixel);
  fixed = static_cast<std::size_t>(overhead);
  // The grid that is fading in, and the one that it is about to replace.
  working = static_cast<std::size_t>(bytes_under(2 * density) + bytes_under(1.5 * density));
  const double least = overhead + std::max(least_tile_bytes, std::min(static_cast<double>(working),
                                                                      6 * tile_size * size.width * density / 8));
  if (limit && static_cast<double>(*limit) < least) {
    throw InputError(fmt::format("a {}x{} render needs at least {:.0f} MiB; raise --memory", size.width, size.height,
                                 std::ceil(least / (1 << 20))));
  }
  tiles = limit ? *limit - fixed : std::max(working + working / 2, std::size_t{128} << 20);
}

}  // namespace mandelreel
