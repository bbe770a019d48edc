#include "director/timing/music_fit.h"

#include "director/common/rounding.h"

namespace mandelreel {

namespace {

/// A signal's mean over a song, from 0 to 1. A low one means short peaks.
double mean_level(const Song& song, Signal signal) { return song.sum(signal, song.seconds()) / song.seconds(); }

/// The drives for a song. `strength`, from 0 to 1, scales those that could flash.
std::vector<Drive> drives_for(const Song& song, Mood mood, double strength) {
  using enum Signal;
  const auto by_mood = [&](double calm, double flowing, double driving) {
    return std::array{calm, flowing, driving}[static_cast<std::size_t>(mood)];
  };
  const bool pulses = song.tempo() > 0;
  const auto mean = [&](Signal signal) { return std::max(0.1, mean_level(song, signal)); };
  // The camera surges with the band that has the sharpest peaks, and by more the rarer they are.
  const Signal push = mood == Mood::calm || !pulses ? loudness : mean(mid) < 0.9 * mean(bass) ? mid : bass;
  const double surge = by_mood(0.25, 0.5, 0.75) / mean(push);
  const Signal shimmer = mood == Mood::calm || (push == bass && mean(mid) < mean(treble)) ? mid : treble;
  const Signal pulse = !pulses ? loudness : mood == Mood::calm ? bar : beat;
  // The palette flows at the same mean rate whether its signal is steady or has short peaks.
  const double flow = by_mood(0.012, 0.03, 0.05) / mean(shimmer);
  std::vector<Drive> drives{{push, DriveTarget::speed, to_places(std::min(surge, 3.0), 1)},
                            {pulse, DriveTarget::brightness, to_places(strength * by_mood(0.1, 0.15, 0.2), 3)},
                            {shimmer, DriveTarget::flow, to_places(strength * std::min(flow, 0.2), 3)}};
  if (mood == Mood::driving && pulses) drives.push_back({bar, DriveTarget::zoom, 0.06});
  return drives;
}

}  // namespace

MusicFit::MusicFit(std::string named, std::shared_ptr<const Song> song, double start, std::optional<Mood> given)
    : file(std::move(named)), music{std::move(song), start}, mood(given.value_or(mood_of(*music.song))) {
  for (int tenths = 10; tenths >= 0; --tenths) {
    music.drives = drives_for(*music.song, mood, tenths / 10.0);
    if (likely_flashing(music, music.song->seconds()).empty()) break;
  }
}

double MusicFit::closing_fade(double duration) const {
  const double fading = duration - (music.song->end_of_music() - music.start);
  return to_places(std::min(std::clamp(fading, 1.0, 3.0), duration / 10), 1);
}

FloatExp MusicFit::depth_for(double seconds, const Formula& formula, Mood mood) {
  // A dive with landmarks hurries between them.
  const double doublings_per_second = mean_speed_of(mood) * (formula.capabilities().routes ? 1 : 0.6);
  // A longer mix goes more slowly, or its last frames would take far longer than its first.
  constexpr double most_doublings = 1000;
  return floatexp_exp2(std::clamp(seconds * doublings_per_second, 10.0, most_doublings));
}

}  // namespace mandelreel
