#include "jobs/describe.h"

#include <fmt/core.h>

#include <future>
#include <nlohmann/json.hpp>

#include "base/parallel.h"
#include "base/text.h"
#include "jobs/advice.h"
#include "media/encoding.h"
#include "media/soundtrack.h"
#include "render/estimate.h"

namespace mandelreel {
namespace {

constexpr std::chrono::milliseconds probing_time{1200};

struct Forecast {
  double samples = 0;
  double seconds = 0;
  double bytes = 0;
  std::uint64_t limit = 0;  ///< 0 if it is not known.
  bool probed = false;
  std::vector<std::string> warnings;
};

Forecast forecast(const Scene& scene, Thoroughness thoroughness, Cancel cancel) {
  References references;
  const Plan plan(scene, {.least = thoroughness, .most = thoroughness}, references, {cancel});
  const Estimate estimate(plan);
  const MemoryPlan memory(scene, std::nullopt, usual_encoder_bytes_per_pixel);
  return {estimate.samples(), estimate.seconds({0, scene.frame_count()}),
          static_cast<double>(memory.fixed + memory.tiles + references.bytes()), plan.survey().limit(HUGE_VAL),
          thoroughness != Thoroughness::none};
}

std::vector<std::string> advice(const Scene& scene, Cancel cancel) {
  std::vector<std::string> warnings;
  const Control control{.cancel = cancel, .notify = [&](const std::string& warning) { warnings.push_back(warning); }};
  References references;
  // Only a seam needs the scene's colours.
  const Plan plan(scene, {.most = scene.video.loop == Loop::wrap ? Thoroughness::full : Thoroughness::none}, references,
                  control);
  warn_of_empty_view(plan, references, control);
  warn_of_seam(plan, references, control);
  return warnings;
}

/// Nothing for work that was cancelled.
template <class Result>
std::optional<Result> unless_late(std::future<Result>& work) {
  try {
    return work.get();
  } catch (const Cancelled&) {
    return std::nullopt;
  }
}

Forecast quick_forecast(const Scene& scene) {
  std::atomic<bool> late = false;
  const auto deadline = std::chrono::steady_clock::now() + probing_time;
  auto advising = std::async(std::launch::async, [&] { return advice(scene, Cancel(late)); });
  auto probing = std::async(std::launch::async, [&] { return forecast(scene, Thoroughness::sketch, Cancel(late)); });
  advising.wait_until(deadline);
  probing.wait_until(deadline);
  late = true;
  const std::optional<Forecast> probed = unless_late(probing);
  Forecast ahead = probed ? *probed : forecast(scene, Thoroughness::none, {});
  ahead.warnings = unless_late(advising).value_or(std::vector<std::string>{});
  return ahead;
}

std::string text_of(const Scene& scene, const Moment& moment, const Forecast& ahead, const Wide& deepest) {
  const Video& video = scene.video;
  std::string text = fmt::format("scene       {}, {} keyframes, deepest zoom {}\n", scene.file, scene.keyframes.size(),
                                 zoom_text(deepest, 6));
  text += scene.frame_count() == 0
              ? fmt::format("picture     {}x{}\n", video.size.width, video.size.height)
              : fmt::format("video       {}x{}, {} frames at {:.5g} fps, {}\n", video.size.width, video.size.height,
                            scene.frame_count(), video.fps.value(),
                            describe_duration(static_cast<double>(scene.frame_count()) / video.fps.value()));
  text += scene.fractal.iterations ? fmt::format("iterations  {}\n", ahead.limit)
          : ahead.probed           ? fmt::format("iterations  automatic, up to about {}\n", ahead.limit)
                                   : "iterations  automatic\n";
  text += fmt::format("camera      at {:g} s: zoom {}, rotation {:g}\n  re        {}\n  im        {}\n", moment.time,
                      zoom_text(moment.view.zoom, 6), moment.view.rotation, moment.view.centre.re.text(),
                      moment.view.centre.im.text());
  text += fmt::format("samples     about {:.{}f} million\n", ahead.samples / 1e6, ahead.samples < 1e7 ? 1 : 0);
  if (scene.frame_count() == 0) return text;
  return text + fmt::format("time        {} {} on {} threads\nmemory      up to {}\n",
                            ahead.probed ? "about" : "too deep to probe quickly; at least",
                            describe_duration(ahead.seconds), thread_count(), describe_bytes(ahead.bytes));
}

}  // namespace

Description describe_scene(const Scene& scene, double seconds, const Control& control) {
  if (scene.video.audio) check_soundtrack(*scene.video.audio);
  const Timeline timeline(scene);
  const Moment moment = timeline.at(timeline.time_at(seconds));
  Forecast ahead = quick_forecast(scene);
  ahead.seconds /= thread_count();
  for (const std::string& warning : ahead.warnings) control.notify(warning);
  ahead.warnings.insert(ahead.warnings.begin(), scene.warnings.begin(), scene.warnings.end());
  Wide deepest;
  for (const Keyframe& key : scene.keyframes) deepest = std::max(deepest, key.view.zoom);

  using Json = nlohmann::ordered_json;
  const View& view = moment.view;
  const std::string zoom = zoom_text(scene.exact_zoom(view.zoom));
  const Json json{{"frames", scene.frame_count()},
                  {"width", scene.video.size.width},
                  {"height", scene.video.size.height},
                  {"fps", scene.video.fps.value()},
                  {"duration", static_cast<double>(scene.frame_count()) / scene.video.fps.value()},
                  {"keyframes", scene.keyframes.size()},
                  {"deepest_zoom", zoom_text(deepest)},
                  {"iterations", ahead.limit > 0 ? Json(ahead.limit) : Json()},
                  {"camera",
                   {{"centre", Json::array({view.centre.re.text(), view.centre.im.text()})},
                    {"zoom", zoom},
                    {"rotation", view.rotation}}},
                  {"estimate",
                   {{"samples", std::llround(ahead.samples)},
                    {"seconds", ahead.seconds},
                    {"memory", std::llround(ahead.bytes)},
                    {"probed", ahead.probed}}},
                  {"warnings", ahead.warnings}};
  return {json.dump(2, ' ', false, Json::error_handler_t::replace) + '\n', text_of(scene, moment, ahead, deepest)};
}

}  // namespace mandelreel
