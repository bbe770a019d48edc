#include "jobs/advice.h"

#include <fmt/core.h>

#include "film/stills.h"

namespace mandelreel {
namespace {

/// The mean difference, as a share of full scale, beyond which a seam shows.
constexpr double visible_difference = 0.03;

double mean_difference(const Picture& a, const Picture& b) {
  double total = 0;
  for (int y = 0; y < a.size.height; ++y) {
    for (int x = 0; x < a.size.width; ++x) {
      const Srgb gap = a.get(x, y) + b.get(x, y) * -1;
      total += (std::abs(gap.x) + std::abs(gap.y) + std::abs(gap.z)) / 3;
    }
  }
  return total / a.size.area();
}

/// What to do about a keyframe that shows nothing, from the surest cause to the vaguest.
std::string remedy_for(const Keyframe& key, const Fractal& fractal, bool at_limit) {
  if (at_limit && fractal.iterations)
    return fmt::format("every point reaches the limit of {}; raise fractal.iterations, or set it to auto",
                       *fractal.iterations);
  if (at_limit)
    return "points this near a cusp or a neck take too long to escape; move the centre along the edge, or zoom less";
  if (key.centre_place.file.empty()) return "no keyframe gives a centre; add one on the edge of the set";
  const auto decades = static_cast<std::int64_t>(log2(key.view.zoom) / std::log2(10.0));
  const std::int64_t places = std::max(key.view.centre.re.places(), key.view.centre.im.places());
  if (places + 1 >= decades) return "move the centre nearer to the edge of the set, or zoom less";
  return fmt::format(
      "the centre has too few digits: {} decimal places, where this zoom needs about {}; give more, or stop near 1e{}",
      places, decades + 3, places);
}

}  // namespace

void warn_of_empty_view(const Plan& plan, References& references, const Control& control) {
  const Scene& scene = plan.scene();
  const Keyframe& key = *std::ranges::max_element(
      scene.keyframes, [](const Keyframe& a, const Keyframe& b) { return a.view.zoom < b.view.zoom; });
  const Moment moment = plan.timeline().at(key.time);
  const Probe probe =
      probe_view({moment.view, {40, 24}, scene.fractal}, *plan.anchor(moment), references, control.cancel);
  const bool black = probe.inside > 0.999;
  if (!black && (probe.detail > 0 || probe.inside > 0)) return;

  const Place& place = key.centre_place.file.empty() ? key.place : key.centre_place;
  control.notify(place.describe(fmt::format("at zoom {} the picture is {}; {}", zoom_text(key.view.zoom, 3),
                                            black ? "all black" : "featureless",
                                            remedy_for(key, scene.fractal, black && probe.undecided > 0.5))));
}

void warn_of_seam(const Plan& plan, References& references, const Control& control) {
  const Scene& scene = plan.scene();
  if (scene.video.loop != Loop::wrap) return;
  const Size size{64, 36};
  Stills stills(references, control.cancel);
  const auto at = [&](double time) {
    Shot shot = plan.still_at(time, size, 4);
    shot.overlay = Overlay::none;
    return stills.picture(shot);
  };
  if (mean_difference(at(0), at(scene.duration())) < visible_difference) return;
  control.notify(
      scene.keyframes.back().place.describe("the loop's end does not look like its start, so it will jump; repeat the "
                                            "first keyframe's values here, or use 'loop: bounce'"));
}

}  // namespace mandelreel
