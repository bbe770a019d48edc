#include "scene/music/song.h"

#include <fmt/format.h>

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

float quantile(Envelope values, double share) {
  if (values.empty()) return 0;
  const auto at = values.begin() + static_cast<std::ptrdiff_t>(share * static_cast<double>(values.size() - 1));
  std::ranges::nth_element(values, at);
  return *at;
}

/// From the song's quiet to its loud. A band that stays under `least_peak` is not made to seem loud.
Envelope scaled(Envelope level, float least_peak) {
  let_fall(level);
  const float high = std::max({quantile(level, 0.99), quantile(level, 1) / 4, least_peak});
  const float low = std::min(quantile(level, 0.1), high / 2);
  for (float& value : level) value = std::clamp((value - low) / (high - low), 0.0F, 1.0F);
  return level;
}

/// How unlike the timbres of the seconds before and after each place are, from 0 to 1.
Envelope novelty_of(const std::vector<Spectrum::Timbre>& timbres, std::size_t reach) {
  Envelope novelty(timbres.size());
  for (std::size_t i = reach; i + reach <= timbres.size(); ++i) {
    float apart = 0;
    float together = 1;
    for (std::size_t band = 0; band < Spectrum::timbre_bands; ++band) {
      float before = 0;
      float after = 0;
      for (std::size_t k = 0; k < reach; ++k) {
        before += timbres[i - 1 - k][band];
        after += timbres[i + k][band];
      }
      apart += std::abs(after - before);
      together += after + before;
    }
    novelty[i] = apart / together;
  }
  return novelty;
}

std::vector<double> changes_in(const Spectrum& spectrum, const std::vector<double>& beats) {
  constexpr std::size_t per_second = ticks_per_second / Spectrum::ticks_per_timbre;
  constexpr std::size_t shortest_section = 12 * per_second;
  Envelope novelty = novelty_of(spectrum.timbres, 4 * per_second);
  const float least_novelty = std::max(0.05F, 2 * quantile(novelty, 0.5));
  std::vector<double> changes;
  for (auto peak = std::ranges::max_element(novelty); peak != novelty.end() && *peak > least_novelty;
       peak = std::ranges::max_element(novelty)) {
    const auto at = static_cast<std::size_t>(peak - novelty.begin());
    const double time = static_cast<double>(at) / per_second;
    const auto beat = std::ranges::min_element(beats, {}, [&](double each) { return std::abs(each - time); });
    changes.push_back(beat != beats.end() && std::abs(*beat - time) < 0.5 ? *beat : time);
    std::fill(&novelty[at - std::min(at, shortest_section)],
              novelty.data() + std::min(novelty.size(), at + shortest_section), 0);
  }
  std::ranges::sort(changes);
  return changes;
}

/// Equal ones mean the same bytes. It is empty for a file so new that it could change again within the same tick.
std::string file_stamp(const Path& file) {
  std::error_code error;
  const auto changed = std::filesystem::last_write_time(file, error);
  if (error || decltype(changed)::clock::now() - changed < std::chrono::seconds(2)) return "";
  return fmt::format("{} {} {}", std::filesystem::absolute(file).string(), std::filesystem::file_size(file, error),
                     changed.time_since_epoch().count());
}

}  // namespace

std::shared_ptr<const Song> Song::of(const Path& file, Cancel cancel) {
  static std::mutex mutex;
  static std::shared_ptr<const Song> last;
  static std::string last_stamp;
  const std::lock_guard lock(mutex);
  const std::string stamp = file_stamp(file);
  if (!stamp.empty() && stamp == last_stamp) return last;
  check_sound_at(file, 0);
  const std::uint64_t digest = Digest().add_file(file).value();
  try {
    if (!last || last->digest() != digest) last = std::make_shared<const Song>(Spectrum(file, cancel), digest);
    last_stamp = stamp;
    return last;
  } catch (const WorkError& error) {
    throw ValueError(std::string(error.what()) + "; the file is damaged, so convert it or name another");
  }
}

Song::Song(const Spectrum& spectrum, std::uint64_t digest) : seconds_(spectrum.seconds), digest_(digest) {
  const float least_peak = std::max(1e-3F, quantile(spectrum.levels[0], 0.99) / 100);
  for (std::size_t i = 0; i < spectrum.levels.size(); ++i) signals_[i] = scaled(spectrum.levels[i], least_peak);
  Envelope& pulse = signals_.back();
  pulse.resize(spectrum.onsets.size());
  for (const std::size_t tick : find_beats(spectrum)) {
    pulse[tick] = 1;
    beats_.push_back(static_cast<double>(tick) / ticks_per_second);
  }
  changes_ = changes_in(spectrum, beats_);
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
