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

std::span<const Shot> listed_shots(const Film& film) {
  return std::span(film.shots).first(film.lists_shots ? film.shots.size() : 0);
}

std::string text_of(const Film& film, double time, const Moment& moment, const Forecast& ahead,
                    const FloatExp& deepest) {
  const Video& video = film.video;
  std::string text = fmt::format("scene       {}, {} keyframes, deepest zoom {}\n", film.file,
                                 film.all_keyframes().size(), zoom_text(deepest, 6));
  text += film.frame_count() == 0
              ? fmt::format("picture     {}x{}\n", video.size.width, video.size.height)
              : fmt::format("video       {}x{}, {} frames at {:.5g} fps, {}\n", video.size.width, video.size.height,
                            film.frame_count(), video.fps.value(),
                            describe_duration(static_cast<double>(film.frame_count()) / video.fps.value()));
  text += !film.lists_shots && film.shots.front().fractal.iterations ? fmt::format("iterations  {}\n", ahead.limit)
          : ahead.surveyed ? fmt::format("iterations  automatic, up to about {}\n", ahead.limit)
                           : "iterations  automatic\n";
  text += fmt::format("camera      at {:g} s: zoom {}, rotation {:g}\n  re        {}\n  im        {}\n", time,
                      zoom_text(moment.view.zoom, 6), moment.view.rotation, moment.view.centre.re.text(),
                      moment.view.centre.im.text());
  if (const Stretch& stretch = moment.view.stretch; !stretch.is_none())
    text += fmt::format("  stretch   {:.6g} along {:.6g} degrees\n", stretch.factor, stretch.angle);
  for (const Shot& shot : listed_shots(film))
    text += fmt::format("shot        {} to {}{}\n", describe_clock(shot.start), describe_clock(shot.end()),
                        shot.dissolve > 0 ? fmt::format(", dissolving in for {:g} s", shot.dissolve) : "");
  for (const Keyframe& key : film.landmarks())
    text += fmt::format("landmark    {} at {}, zoom {}\n", landmark_name(key.landmark), describe_clock(key.time),
                        zoom_text(key.view.zoom, 3));
  if (film.music.song) text += signal_lines(film);
  text += fmt::format("samples     about {:.{}f} million\n", ahead.samples / 1e6, ahead.samples < 1e7 ? 1 : 0);
  if (film.frame_count() == 0) return text;
  return text + fmt::format("time        {} {} on {} threads\nmemory      up to {}\n",
                            ahead.surveyed ? "about" : "too deep to probe quickly; at least",
                            describe_duration(ahead.seconds), thread_count(), describe_bytes(ahead.bytes));
}

nlohmann::ordered_json music_json(const Film& film) {
  const Music& music = film.music;
  nlohmann::ordered_json json{{"tempo", music.song->tempo()}, {"beats", nlohmann::ordered_json::array()}};
  for (const double beat : music.song->beats()) {
    if (beat >= music.start && beat <= music.start + film.duration())
      json["beats"].push_back(std::round((beat - music.start) * 1000) / 1000);
  }
  json["bars"] = json["sections"] = nlohmann::ordered_json::array();
  const auto rounded = [](double value) { return std::round(value * 1000) / 1000; };
  for (const double bar : music.bars()) {
    if (bar <= film.duration()) json["bars"].push_back(rounded(bar));
  }
  for (const auto& [time, energy] : music.sections()) {
    if (time <= film.duration()) json["sections"].push_back({{"time", rounded(time)}, {"energy", rounded(energy)}});
  }
  constexpr int parts = 100;
  for (std::size_t i = 0; i < signal_count; ++i) {
    for (const double mean : signal_means(film, static_cast<Signal>(i), parts))
      json["signals"][std::string(words(signal_names)[i])].push_back(std::round(mean * 1000) / 1000);
  }
  return json;
}

}  // namespace

Description describe_scene(const Film& film, double seconds, const Control& control) {
  if (film.video.audio) check_soundtrack(*film.video.audio);
  const double time = film.playback().time_at(seconds);
  const Shot shown = film.shot(film.main_shot_at(time));
  const Moment moment = Timeline(shown).at(time - film.shots[film.main_shot_at(time)].start);
  const std::vector<Keyframe> keyframes = film.all_keyframes();
  Forecast ahead = forecast(film);
  for (const std::string& warning : ahead.warnings) control.notify(warning);
  ahead.warnings.insert(ahead.warnings.begin(), film.warnings.begin(), film.warnings.end());
  FloatExp deepest;
  for (const Keyframe& key : keyframes) deepest = std::max(deepest, key.view.zoom);

  using OrderedJson = nlohmann::ordered_json;
  const View& view = moment.view;
  const std::string zoom = zoom_text(shown.exact_zoom(view.zoom));
  OrderedJson json{{"frames", film.frame_count()},
                   {"width", film.video.size.width},
                   {"height", film.video.size.height},
                   {"fps", film.video.fps.value()},
                   {"duration", static_cast<double>(film.frame_count()) / film.video.fps.value()},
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
  for (const Keyframe& key : film.landmarks())
    json["landmarks"].push_back({{"time", key.time}, {"kind", landmark_name(key.landmark)}});
  json["shots"] = OrderedJson::array();
  for (const Shot& shot : listed_shots(film)) json["shots"].push_back({{"from", shot.start}, {"to", shot.end()}});
  if (shown.stretched) json["camera"]["stretch"] = {{"factor", view.stretch.factor}, {"angle", view.stretch.angle}};
  if (film.music.song) json["music"] = music_json(film);
  return {json.dump(2, ' ', false, OrderedJson::error_handler_t::replace) + '\n',
          text_of(film, time, moment, ahead, deepest)};
}

}  // namespace mandelreel
