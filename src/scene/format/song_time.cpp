#include "scene/format/song_time.h"

#include <fmt/format.h>

#include "base/text.h"
#include "io/import/numbers.h"
#include "io/sound/sound_reader.h"

namespace mandelreel {

void listen_to_song(const Place& place, SceneBuilder& builder) {
  Shot& shot = builder.shot;
  if (shot.music.song) return;
  if (!shot.video.audio) throw InputError(place, "there is no song to follow; add 'audio: song.flac' under 'video:'");
  const Soundtrack& audio = *shot.video.audio;
  shot.music.song = at_place(audio.place, [&] { return Song::of(audio.file, {}, shot.video.tempo); });
  // `check_sound_at` decodes all that comes before the start, and the studio reads a scene at every edit, so only a
  // start near or past the song's end is checked.
  if (audio.start > shot.music.song->seconds() - 1)
    at_place(audio.place, [&] { check_sound_at(audio.file, audio.start); });
  shot.music.start = audio.start;
}

double song_time_of(const Node& value, SceneBuilder& builder) {
  const std::string text = lower(trim(text_of(value)));
  const std::string_view unit = text.starts_with("bar") ? "bar" : text.starts_with("section") ? "section" : "";
  if (unit.empty()) return parsed(value, parse_time);
  listen_to_song(value.place, builder);
  const Music& music = builder.shot.music;
  std::vector<double> times = music.bars();
  if (unit == "section") {
    times.clear();
    for (const SongSection& section : music.sections()) times.push_back(section.time);
  }
  const std::uint64_t number = at_place(value.place, [&] { return parse_whole(text.substr(unit.size()), 1, 1e9); });
  if (number > times.size())
    throw InputError(
        value.place,
        fmt::format("there is no {0} {1}, as {2} {0}s are found in the song; give an earlier one, or a time in seconds",
                    unit, number, times.size()));
  // A shot may be meant to start on the bar, and be a rounding after it.
  constexpr double slack = 0.02;
  if (times[number - 1] < builder.shot_start - slack)
    throw InputError(value.place, fmt::format("{} {} comes before this shot, which starts at {}; give a later one",
                                              unit, number, describe_clock(builder.shot_start)));
  return std::max(0.0, times[number - 1] - builder.shot_start);
}

}  // namespace mandelreel
