#include "scene/music/song.h"

#include <algorithm>
#include <cmath>
#include <mutex>
#include <numeric>

#include "base/digest.h"
#include "base/errors.h"
#include "io/sound/sound_reader.h"
#include "scene/music/beats.h"

namespace mandelreel {
namespace {

/// The time in which a signal falls to 1/e.
constexpr double release_seconds = 0.15;

void let_fall(Envelope& envelope) {
  const auto kept = static_cast<float>(std::exp(-1 / (release_seconds * ticks_per_second)));
  float held = 0;
  for (float& value : envelope) value = held = std::max(value, held > 1e-6F ? held * kept : 0);
}

/// Scales a level to run from 0 at the song's quiet parts to 1 at its loud ones. A band that stays under `least_peak`
/// is not made to seem loud.
Envelope scaled(Envelope level, float least_peak) {
  let_fall(level);
  const float high = std::max({quantile(level, 0.99), quantile(level, 1) / 4, least_peak});
  const float low = std::min(quantile(level, 0.1), high / 2);
  for (float& value : level) value = std::clamp((value - low) / (high - low), 0.0F, 1.0F);
  return level;
}

}  // namespace

std::shared_ptr<const Song> Song::of(const Path& file, Cancel cancel, std::optional<double> tempo) {
  static std::mutex mutex;
  static std::shared_ptr<const Song> last;
  static std::string last_stamp;
  static std::optional<double> last_tempo;
  const std::lock_guard lock(mutex);
  const std::string stamp = file_stamp(file);
  if (!stamp.empty() && stamp == last_stamp && tempo == last_tempo) return last;
  check_sound_at(file, 0);
  const std::uint64_t digest = Digest().add_file(file).value();
  try {
    if (!last || last->digest() != digest || tempo != last_tempo)
      last = std::make_shared<const Song>(Spectrum(file, cancel), digest, tempo);
    last_tempo = tempo;
    last_stamp = stamp;
    return last;
  } catch (const WorkError& error) {
    throw ValueError(std::string(error.what()) + "; the file is damaged, so convert it or name another");
  }
}

Song::Song(const Spectrum& spectrum, std::uint64_t digest, std::optional<double> tempo)
    : seconds_(spectrum.seconds), digest_(digest), end_of_music_(find_end_of_music(spectrum)) {
  const float least_peak = std::max(1e-3F, quantile(spectrum.levels[0], 0.99) / 100);
  for (std::size_t i = 0; i < spectrum.levels.size(); ++i) signals_[i] = scaled(spectrum.levels[i], least_peak);
  const auto mark = [&](Signal signal, const std::vector<std::size_t>& ticks, std::vector<double>& times) {
    Envelope& pulse = signals_[static_cast<std::size_t>(signal)];
    pulse.resize(spectrum.onsets.size());
    for (const std::size_t tick : ticks) {
      pulse[tick] = 1;
      times.push_back(static_cast<double>(tick) / ticks_per_second);
    }
  };
  const std::vector<std::size_t> beats = find_beats(spectrum, tempo);
  mark(Signal::beat, beats, beats_);
  mark(Signal::bar, find_downbeats(spectrum, beats), bars_);
  sections_ = find_sections(spectrum, bars_);
  for (std::size_t i = 0; i < signal_count; ++i) {
    Envelope& signal = signals_[i];
    signal.resize((signal.size() / ticks_per_sum + ticks_per_second / 4) * ticks_per_sum);
    let_fall(signal);
    sums_[i].assign(1, 0);
    for (std::size_t tick = 0; tick < signal.size(); tick += ticks_per_sum)
      sums_[i].push_back(std::accumulate(&signal[tick], &signal[tick] + ticks_per_sum, sums_[i].back()));
  }
}

double Song::tempo() const {
  Envelope gaps;
  for (std::size_t i = 4; i < beats_.size(); ++i) gaps.push_back(static_cast<float>(beats_[i] - beats_[i - 4]));
  return gaps.empty() ? 0 : 4 * 60 / quantile(gaps, 0.5);
}

double Song::peak(Signal signal, double from, double to) const {
  const Envelope& envelope = signals_[static_cast<std::size_t>(signal)];
  const auto tick_from = [&](double time) {
    return static_cast<std::size_t>(
        std::clamp(std::ceil(time * ticks_per_second), 0.0, static_cast<double>(envelope.size() - 1)));
  };
  const std::size_t first = tick_from(from);
  return *std::max_element(&envelope[first], envelope.data() + std::max(first + 1, tick_from(to)));
}

double Song::sum(Signal signal, double until) const {
  const Envelope& envelope = signals_[static_cast<std::size_t>(signal)];
  const double place = std::clamp(until * ticks_per_second, 0.0, static_cast<double>(envelope.size() - 1));
  const auto tick = static_cast<std::size_t>(place);
  const double whole = std::accumulate(&envelope[tick - tick % ticks_per_sum], &envelope[tick],
                                       sums_[static_cast<std::size_t>(signal)][tick / ticks_per_sum]);
  return (whole + envelope[tick] * (place - std::floor(place))) / ticks_per_second;
}

}  // namespace mandelreel
