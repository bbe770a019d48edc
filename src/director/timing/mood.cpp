#include "director/timing/mood.h"

namespace mandelreel {

Mood mood_of(const Song& song) {
  const double tempo = song.tempo();
  const double share_with_beats =
      tempo > 0 ? static_cast<double>(song.beats().size()) * 60 / tempo / song.seconds() : 0;
  if (tempo < 85 || share_with_beats < 0.5) return Mood::calm;
  const std::vector<SongSection>& sections = song.sections();
  double energy = 0;
  for (std::size_t i = 0; i < sections.size(); ++i)
    energy +=
        sections[i].energy * ((i + 1 < sections.size() ? sections[i + 1].time : song.seconds()) - sections[i].time);
  return tempo >= 124 && share_with_beats > 0.8 && energy > 0.75 * song.seconds() ? Mood::driving : Mood::flowing;
}

bool is_drop(const Music& music, double time) {
  constexpr double least_rise = 1.2;
  const std::vector<SongSection> sections = music.sections();
  return std::ranges::adjacent_find(sections, [&](const SongSection& before, const SongSection& after) {
           return std::abs(after.time - time) < 0.01 && after.energy > least_rise * before.energy;
         }) != sections.end();
}

}  // namespace mandelreel
