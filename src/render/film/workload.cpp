#include "render/film/workload.h"

namespace mandelreel {
namespace {

constexpr std::int64_t most_sampled_frames = 1024;

// Costs are in units of about a second of one core. A coarse view's samples are further apart than a picture's and
// share fewer steps, so one of their steps stands for less than one of a picture's.
constexpr double cost_per_sample = 70e-9;
constexpr double cost_per_survey_step = 0.45e-9;
constexpr double cost_per_pixel = 55e-9;

}  // namespace

Workload::Workload(const FilmPlan& plan)
    : frames_(plan.film().frame_count()), stride_(1 + frames_ / most_sampled_frames) {
  const double pixels = plan.film().video.size.area();
  samples_.push_back(plan.first_samples());
  for (std::int64_t first = 0; first <= frames_; first += stride_) {
    const std::int64_t frame = std::max<std::int64_t>(0, std::min(first + stride_ / 2, frames_ - 1));
    const double samples = plan.new_samples(frame);
    const double steps = std::exp2(std::round(3 * std::log2(plan.steps(frame) + 1)) / 3);
    const double each = samples * (cost_per_sample + steps * cost_per_survey_step) + pixels * cost_per_pixel;
    totals_.push_back(totals_.back() + each * static_cast<double>(stride_));
    samples_.push_back(samples_.back() + samples * static_cast<double>(std::min(stride_, frames_ - first)));
  }
}

std::int64_t Workload::frame_after_samples(double share) const {
  const auto strides = std::ranges::lower_bound(samples_, share * samples()) - samples_.begin();
  return std::max<std::int64_t>(0, std::min(strides * stride_ - (stride_ + 1) / 2, frames_ - 1));
}

double Workload::until(std::int64_t frame) const {
  const auto i = static_cast<std::size_t>(frame / stride_);
  return std::lerp(totals_[i], totals_[i + 1], static_cast<double>(frame % stride_) / static_cast<double>(stride_));
}

std::int64_t Workload::boundary(FrameRange range, std::int64_t index, std::int64_t count) const {
  // One frame is set aside for every part, and the rest are shared out by their cost.
  const std::int64_t spare = range.count() - count;
  if (spare < 0) return range.first + std::min(index, range.count());
  if (index == count) return range.end;
  const double share = static_cast<double>(index) / static_cast<double>(count);
  std::int64_t low = 0;
  for (std::int64_t high = spare; low < high;) {
    const std::int64_t middle = (low + high) / 2;
    if (cost({range.first, range.first + middle * range.count() / spare}) < share * cost(range)) {
      low = middle + 1;
    } else {
      high = middle;
    }
  }
  return range.first + index + low;
}

FrameRange Workload::part(FrameRange range, std::int64_t index, std::int64_t count) const {
  return {boundary(range, index, count), boundary(range, index + 1, count)};
}

}  // namespace mandelreel
