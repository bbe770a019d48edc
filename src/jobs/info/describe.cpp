#include "jobs/info/describe.h"

#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "base/text.h"
#include "base/threads/parallel.h"
#include "io/video/soundtrack.h"
#include "jobs/info/forecast.h"
#include "jobs/sheets/signal_chart.h"

namespace mandelreel {
namespace {

std::string text_of(const Scene& scene, double time, const Moment& moment, const Forecast& ahead,
                    const FloatExp& deepest) {
  const Video& video = scene.video;
  std::string text = fmt::format("scene       {}, {} keyframes, deepest zoom {}\n", scene.file,
                                 scene.all_keyframes().size(), zoom_text(deepest, 6));
  text += scene.frame_count() == 0
              ? fmt::format("picture     {}x{}\n", video.size.width, video.size.height)
              : fmt::format("video       {}x{}, {} frames at {:.5g} fps, {}\n", video.size.width, video.size.height,
                            scene.frame_count(), video.fps.value(),
                            describe_duration(static_cast<double>(scene.frame_count()) / video.fps.value()));
  text += scene.fractal.iterations ? fmt::format("iterations  {}\n", ahead.limit)
          : ahead.surveyed         ? fmt::format("iterations  automatic, up to about {}\n", ahead.limit)
                                   : "iterations  automatic\n";
  text += fmt::format("camera      at {:g} s: zoom {}, rotation {:g}\n  re        {}\n  im        {}\n", time,
                      zoom_text(moment.view.zoom, 6), moment.view.rotation, moment.view.centre.re.text(),
                      moment.view.centre.im.text());
  if (const Stretch& stretch = moment.view.stretch; !stretch.is_none())
    text += fmt::format("  stretch   {:.6g} along {:.6g} degrees\n", stretch.factor, stretch.angle);
  for (const Shot& shot : scene.shots)
    text += fmt::format("shot        {} to {}{}\n", describe_clock(shot.from), describe_clock(shot.to),
                        shot.dissolve > 0 ? fmt::format(", dissolving in for {:g} s", shot.dissolve) : "");
  for (const Keyframe& key : scene.landmarks())
    text += fmt::format("landmark    {} at {}, zoom {}\n", landmark_name(key.landmark), describe_clock(key.time),
                        zoom_text(key.view.zoom, 3));
  if (scene.music.song) text += signal_lines(scene);
  text += fmt::format("samples     about {:.{}f} million\n", ahead.samples / 1e6, ahead.samples < 1e7 ? 1 : 0);
  if (scene.frame_count() == 0) return text;
  return text + fmt::format("time        {} {} on {} threads\nmemory      up to {}\n",
                            ahead.surveyed ? "about" : "too deep to probe quickly; at least",
                            describe_duration(ahead.seconds), thread_count(), describe_bytes(ahead.bytes));
}

nlohmann::ordered_json music_json(const Scene& scene) {
  const Music& music = scene.music;
  nlohmann::ordered_json json{{"tempo", music.song->tempo()}, {"beats", nlohmann::ordered_json::array()}};
  for (const double beat : music.song->beats()) {
    if (beat >= music.start && beat <= music.start + scene.duration())
      json["beats"].push_back(std::round((beat - music.start) * 1000) / 1000);
  }
  json["bars"] = json["sections"] = nlohmann::ordered_json::array();
  const auto rounded = [](double value) { return std::round(value * 1000) / 1000; };
  for (const double bar : music.bars()) {
    if (bar <= scene.duration()) json["bars"].push_back(rounded(bar));
  }
  for (const auto& [time, energy] : music.sections()) {
    if (time <= scene.duration()) json["sections"].push_back({{"time", rounded(time)}, {"energy", rounded(energy)}});
  }
  constexpr int parts = 100;
  for (std::size_t i = 0; i < signal_count; ++i) {
    for (const double mean : signal_means(scene, static_cast<Signal>(i), parts))
      json["signals"][std::string(words(signal_names)[i])].push_back(std::round(mean * 1000) / 1000);
  }
  return json;
}

}  // namespace

Description describe_scene(const Scene& scene, double seconds, const Control& control) {
  if (scene.video.audio) check_soundtrack(*scene.video.audio);
  const double time = scene.time_at(seconds);
  const Scene shown = scene.shot(scene.main_shot_at(time));
  const Moment moment = Timeline(shown).at(time - scene.shot_start(scene.main_shot_at(time)));
  const std::vector<Keyframe> keyframes = scene.all_keyframes();
  Forecast ahead = forecast(scene);
  for (const std::string& warning : ahead.warnings) control.notify(warning);
  ahead.warnings.insert(ahead.warnings.begin(), scene.warnings.begin(), scene.warnings.end());
  FloatExp deepest;
  for (const Keyframe& key : keyframes) deepest = std::max(deepest, key.view.zoom);

  using OrderedJson = nlohmann::ordered_json;
  const View& view = moment.view;
  const std::string zoom = zoom_text(shown.exact_zoom(view.zoom));
  OrderedJson json{{"frames", scene.frame_count()},
            {"width", scene.video.size.width},
            {"height", scene.video.size.height},
            {"fps", scene.video.fps.value()},
            {"duration", static_cast<double>(scene.frame_count()) / scene.video.fps.value()},
            {"keyframes", keyframes.size()},
            {"deepest_zoom", zoom_text(deepest)},
            {"iterations", ahead.limit > 0 ? OrderedJson(ahead.limit) : OrderedJson()},
            {"camera",
             {{"centre", OrderedJson::array({view.centre.re.text(), view.centre.im.text()})},
              {"zoom", zoom},
              {"rotation", view.rotation}}},
            {"estimate",
             {{"samples", std::llround(ahead.samples)},
              {"seconds", ahead.seconds},
              {"memory", std::llround(ahead.bytes)},
              {"probed", ahead.surveyed}}},
            {"warnings", ahead.warnings}};
  json["landmarks"] = OrderedJson::array();
  for (const Keyframe& key : scene.landmarks())
    json["landmarks"].push_back({{"time", key.time}, {"kind", landmark_name(key.landmark)}});
  json["shots"] = OrderedJson::array();
  for (const Shot& shot : scene.shots) json["shots"].push_back({{"from", shot.from}, {"to", shot.to}});
  if (shown.stretched) json["camera"]["stretch"] = {{"factor", view.stretch.factor}, {"angle", view.stretch.angle}};
  if (scene.music.song) json["music"] = music_json(scene);
  return {json.dump(2, ' ', false, OrderedJson::error_handler_t::replace) + '\n',
          text_of(scene, time, moment, ahead, deepest)};
}

}  // namespace mandelreel
