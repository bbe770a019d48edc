#include "apps/studio/tracks.h"

#include <cstring>

#include "io/text/subtitles.h"
#include "scene/model/timeline.h"

namespace mandelreel {

nlohmann::json tracks_json(const Shot& shot, double shot_start, double from, double to, int columns, Cancel cancel) {
  const auto& audio = shot.video.audio;
  const std::shared_ptr<const Song> song = audio ? Song::of(audio->file, cancel, shot.video.tempo) : nullptr;
  const double start = audio ? audio->start + shot_start : 0;
  const Timeline timeline(shot);
  const double step = (to - from) / columns;
  std::vector<float> speed;
  std::vector<float> loudness;
  double depth = log2(timeline.at(from).view.zoom);
  for (int i = 0; i < columns; ++i) {
    cancel.check();
    const double time = from + i * step;
    const double next = log2(timeline.at(time + step).view.zoom);
    speed.push_back(static_cast<float>((next - depth) / step));
    depth = next;
    if (song && start + time < song->seconds())
      loudness.push_back(static_cast<float>(song->peak(Signal::loudness, start + time, start + time + step)));
  }
  const auto in_shot = [&](const std::vector<double>& times) {
    std::vector<double> own;
    for (const double time : times) {
      if (time >= start) own.push_back(std::round((time - start) * 1000) / 1000);
    }
    return own;
  };
  const std::vector<double> none;
  auto sections = nlohmann::json::array();
  for (std::size_t i = 0; song && i < song->sections().size(); ++i)
    sections.push_back(song->sections()[i].time - start);
  auto captions = nlohmann::json::array();
  if (shot.video.captions) {
    for (const auto& [begin, end] : shot.video.captions->event_times())
      captions.push_back(nlohmann::json::array({begin - shot_start, end - shot_start}));
  }
  return {{"speed", speed},
          {"loudness", loudness},
          {"beats", in_shot(song ? song->beats() : none)},
          {"bars", in_shot(song ? song->bars() : none)},
          {"sections", sections},
          {"songLength", song ? song->seconds() - start : 0},
          {"captions", captions}};
}

std::string SoundStream::read(const Film& film, double from, double seconds) {
  const auto& audio = film.video.audio;
  if (!audio) return "";
  const std::int64_t first = std::llround((audio->start + from) * sample_rate);
  if (!reader_ || file_ != audio->file || first < position_) {
    position_ = 0;
    file_ = audio->file;
    reader_.emplace(file_, sample_rate);
  }
  SoundReader& reader = reader_.value();
  reader.skip(static_cast<double>(first - position_) / sample_rate);
  std::vector<Stereo> samples(static_cast<std::size_t>(std::llround(seconds * sample_rate)));
  for (std::size_t i = 0; i < samples.size(); ++i) {
    const Stereo sample = reader.next().value_or(Stereo{});
    const auto gain =
        static_cast<float>(film.video.fade.gain(from + static_cast<double>(i) / sample_rate, film.duration()));
    samples[i] = {sample.left * gain, sample.right * gain};
  }
  position_ = first + std::ssize(samples);
  std::string bytes(samples.size() * sizeof(Stereo), 0);
  std::memcpy(bytes.data(), samples.data(), bytes.size());
  return bytes;
}

}  // namespace mandelreel
