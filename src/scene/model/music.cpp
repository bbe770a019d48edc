#include "scene/model/music.h"

#include <cmath>
#include <deque>
#include <numbers>

namespace mandelreel {
namespace {

/// The interval at which the estimated luminance is sampled.
constexpr double look_seconds = 1.0 / 60;
constexpr double flash_size = 0.1;
constexpr std::size_t most_changes_in_a_second = 6;

/// The relative luminance of a bright part of a picture, at one place in a palette that runs from dark to light.
double luminance(const Music& music, double time, double phase) {
  const auto gain = [&](DriveTarget driven) { return music.gain(driven, time, look_seconds); };
  constexpr double turn = 2 * std::numbers::pi;
  // A change of pace or cycle moves what is a turn or so from the middle count.
  const double turns = gain(DriveTarget::offset) + music.gone(DriveTarget::flow, time) + gain(DriveTarget::pace) +
                       gain(DriveTarget::cycle) / 100;
  const double shading = 0.15 * gain(DriveTarget::glow) + 0.1 * gain(DriveTarget::gloss) -
                         0.1 * gain(DriveTarget::outline) - 0.2 * gain(DriveTarget::relief) +
                         0.1 * std::sin(turn * (gain(DriveTarget::light) / 360 + phase));
  return (0.4 + 0.3 * std::sin(turn * (turns + phase)) + shading) * std::max(0.0, 1 + gain(DriveTarget::brightness));
}

/// Counts changes of luminance of at least `flash_size`, each in the opposite direction to the last.
class FlashCounter {
 public:
  /// Adds the luminance at a time in seconds. Returns whether there have now been too many changes within a second.
  bool too_many_after(double time, double value) {
    low_ = std::min(low_, value);
    high_ = std::max(high_, value);
    const int way = value - low_ >= flash_size && way_ <= 0 ? 1 : high_ - value >= flash_size && way_ >= 0 ? -1 : 0;
    if (way == 0) return false;
    way_ = way;
    low_ = high_ = value;
    times_.push_back(time);
    while (time - times_.front() >= 1 - look_seconds / 2) times_.pop_front();
    return times_.size() > most_changes_in_a_second;
  }

 private:
  double low_ = HUGE_VAL;
  double high_ = -HUGE_VAL;
  int way_ = 0;
  std::deque<double> times_;
};

}  // namespace

std::vector<double> Music::bars() const {
  // A start that is typed as a bar's time may be a little after it.
  constexpr double slack = 0.02;
  std::vector<double> times;
  for (const double bar : song->bars()) {
    if (bar >= start - slack) times.push_back(std::max(0.0, bar - start));
  }
  return times;
}

std::vector<SongSection> Music::sections() const {
  // A section that ends within this many seconds of the video's start is left out.
  constexpr double slack = 1;
  std::vector<SongSection> found;
  for (const SongSection& section : song->sections()) {
    if (section.time < start + slack) found.clear();
    found.push_back({found.empty() ? 0 : section.time - start, section.energy});
  }
  return found;
}

std::vector<TimeSpan> likely_flashing(const Music& music, double duration) {
  std::vector<TimeSpan> spans;
  if (!music.song) return spans;
  std::array<FlashCounter, 4> swings;
  const double end = std::min(duration, music.song->seconds() - music.start + 1);
  for (int look = 0; look * look_seconds < end; ++look) {
    const double time = look * look_seconds;
    for (std::size_t i = 0; i < swings.size(); ++i) {
      if (!swings[i].too_many_after(time, luminance(music, time, static_cast<double>(i) / swings.size()))) continue;
      if (spans.empty() || time - spans.back().to > 2) spans.push_back({std::max(0.0, time - 1), time});
      spans.back().to = time;
    }
  }
  return spans;
}

}  // namespace mandelreel
