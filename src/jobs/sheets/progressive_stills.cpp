#include "jobs/sheets/progressive_stills.h"

#include "base/deadline.h"
#include "base/stopwatch.h"
#include "base/threads/parallel.h"
#include "render/output/frame_renderer.h"

namespace mandelreel {
namespace {

/// Levels of refinement. Each has twice the samples of the one below, and `finest` is the finished picture.
constexpr int finest = 8;
constexpr int coarsest = -4;
/// The most iterations, over all samples, for a first attempt. They take about half a second.
constexpr double most_first_steps = 1e9;

struct Attempt {
  double time = 0;
  Picture picture;
  int step = 0;
  double seconds = 0;  ///< How long the picture took to draw.
  bool final = false;
};

/// Resizes a picture by bilinear interpolation, which is also good enough to shrink it by up to two.
Picture resized(const Picture& from, Size size) {
  Picture made(size, from.bits);
  const auto between = [](int at, int length, int from_length) {
    const double place = std::clamp((at + 0.5) * from_length / length - 0.5, 0.0, from_length - 1.0);
    const auto first = static_cast<int>(place);
    return std::tuple{first, std::min(first + 1, from_length - 1), place - first};
  };
  for (int y = 0; y < size.height; ++y) {
    const auto [top, bottom, down] = between(y, size.height, from.size.height);
    for (int x = 0; x < size.width; ++x) {
      const auto [left, right, across] = between(x, size.width, from.size.width);
      made.set(x, y,
               mix(mix(from.get(left, top), from.get(right, top), across),
                   mix(from.get(left, bottom), from.get(right, bottom), across), down));
    }
  }
  return made;
}

void draw(const FilmPlan& plan, Size size, int step, ReferenceCache& references, Cancel cancel, Attempt& attempt) {
  const Stopwatch watch;
  const double scale = plan.shot(0).direct_density() * std::exp2((step - finest) / 2.0);
  const auto scaled = [&](int side) { return std::max(1, static_cast<int>(std::lround(side * scale))); };
  const FrameSpec spec = plan.still(step == finest ? StillRequest{attempt.time, size}
                                                   : StillRequest{.seconds = attempt.time,
                                                                  .size = {scaled(size.width), scaled(size.height)},
                                                                  .density = 1,
                                                                  .few_samples = step < 0});
  attempt = {attempt.time, FrameRenderer(references, cancel).picture(spec), step, watch.seconds(), step == finest};
}

/// A first attempt's level of refinement, and about how many iterations it takes.
struct Sketch {
  int step;
  double cost;
};

Sketch sketch_at(const FilmPlan& plan, double seconds, Size size) {
  const double time = plan.film().playback().time_at(seconds);
  const ShotPlan& shot = plan.shot(plan.main_shot(time).shot);
  const Moment moment = plan.moment_at(time);
  const double samples = size.area() * shot.direct_density() * shot.direct_density() / (1 << finest);
  const double steps = samples * (1 + shot.survey().steps(moment.leg, moment.progress));
  // Terrain takes a few whole tiles of many grids, so a smaller picture of it would save nothing.
  const int step = shot.shot().has_terrain()
                       ? finest / 2
                       : std::clamp(static_cast<int>(std::log2(most_first_steps / steps)), coarsest, 0);
  return {step, std::ldexp(steps, step)};
}

/// Draws a coarse picture for each time. Each is about one tile, so they are drawn in parallel.
std::vector<Attempt> first_attempts(const FilmPlan& plan, std::span<const double> times, Size size,
                                    ReferenceCache& references, const Control& control) {
  std::vector<Sketch> sketches;
  double total = 0;
  for (const double time : times) total += sketches.emplace_back(sketch_at(plan, time, size)).cost;
  std::vector<Attempt> attempts(times.size());
  std::mutex reporting;
  double done = 0;
  control.progress({"sketching"});
  in_parallel(times.size(), [&](std::size_t i) {
    attempts[i].time = times[i];
    draw(plan, size, sketches[i].step, references, control.cancel, attempts[i]);
    const std::lock_guard lock(reporting);
    done += sketches[i].cost;
    control.progress({"sketching", std::min(1.0, done / total)});
  });
  return attempts;
}

}  // namespace

std::vector<ProgressiveStill> progressive_stills(const FilmPlan& plan, std::span<const double> times, Size size,
                                                 double seconds, ReferenceCache& references, const Control& control) {
  const Stopwatch watch;
  const auto count = std::ssize(times);
  std::vector<Attempt> attempts = first_attempts(plan, times, size, references, control);
  // However slow some sketches were, the easy pictures get time to become sharp.
  seconds = std::max(seconds, watch.seconds() + seconds / 2);
  // Refine the cheapest picture first, by as many levels as its share of the time is sure to allow. Finer samples cost
  // less each, so time may then be left to refine it again.
  const Deadline deadline(seconds - watch.seconds(), control.cancel);
  try {
    while (const auto left = std::ranges::count(attempts, false, &Attempt::final)) {
      control.progress({"rendering", 1 - static_cast<double>(left) / static_cast<double>(count), count - left, count});
      Attempt& attempt = *std::ranges::min_element(
          attempts, {}, [](const Attempt& each) { return each.final ? HUGE_VAL : each.seconds; });
      const double affordable =
          std::log2(std::max(seconds - watch.seconds(), 0.0) / static_cast<double>(left) / attempt.seconds);
      if (affordable >= 1) {
        draw(plan, size, static_cast<int>(std::min<double>(attempt.step + affordable, finest)), references,
             deadline.cancel(), attempt);
      } else {
        attempt.final = true;
      }
    }
  } catch (const Cancelled&) {
    control.cancel.check();
  }
  std::vector<ProgressiveStill> stills;
  stills.reserve(attempts.size());
  for (Attempt& attempt : attempts)
    stills.push_back(attempt.step == finest ? ProgressiveStill{std::move(attempt.picture)}
                                            : ProgressiveStill{resized(attempt.picture, size), true});
  return stills;
}

}  // namespace mandelreel
