#include "scene/music/structure.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace mandelreel {

namespace {

constexpr std::size_t timbres_per_second = ticks_per_second / Spectrum::ticks_per_timbre;

/// How much each beat stands out from the beats around it, mostly in the bass.
std::vector<double> beat_weights(const Spectrum& spectrum, std::span<const std::size_t> beats) {
  constexpr std::size_t before = 4;
  constexpr std::size_t after = 20;
  constexpr std::size_t reach = 4;
  std::vector<double> weights(beats.size());
  for (const auto& [band, share] : {std::pair{1, 1.0}, {0, 0.5}}) {
    const Envelope& level = spectrum.levels[static_cast<std::size_t>(band)];
    Envelope peaks;
    for (const std::size_t tick : beats)
      peaks.push_back(*std::max_element(&level[tick - std::min(tick, before)],
                                        level.data() + std::min(level.size(), tick + after)));
    const Envelope usual = moving_mean(peaks, reach);
    for (std::size_t i = 0; i < beats.size(); ++i)
      weights[i] += share * std::clamp(peaks[i] / (usual[i] + 1e-6) - 1, -1.0, 1.0);
  }
  return weights;
}

struct Counting {
  double score = 0;
  std::vector<std::size_t> downbeats;
};

/// The best way to count the beats in bars of one length. The count may start afresh at a price, or freely after a
/// break.
Counting count_in(std::size_t metre, std::span<const std::size_t> beats, const std::vector<double>& weights) {
  constexpr double restart_cost = 2.5;
  std::array<double, 4> scores{};
  std::vector<std::array<std::uint8_t, 4>> came_from(beats.size());
  const auto best_place = [&] {
    return static_cast<std::size_t>(std::max_element(scores.begin(), scores.begin() + metre) - scores.begin());
  };
  for (std::size_t i = 0; i < beats.size(); ++i) {
    const bool after_break = i > 1 && beats[i] - beats[i - 1] > (beats[i - 1] - beats[i - 2]) * 8 / 5;
    const std::size_t best = best_place();
    const std::array<double, 4> earlier = scores;
    for (std::size_t place = 0; place < metre; ++place) {
      const std::size_t last = (place + metre - 1) % metre;
      const double restarted = earlier[best] - (after_break ? 0.01 : restart_cost);
      came_from[i][place] = static_cast<std::uint8_t>(restarted > earlier[last] ? best : last);
      scores[place] = std::max(restarted, earlier[last]) + (place == 0 ? weights[i] : 0);
    }
  }
  Counting counting{scores[best_place()] * static_cast<double>(metre), {}};
  for (std::size_t i = beats.size(), place = best_place(); i-- > 0; place = came_from[i][place]) {
    if (place == 0) counting.downbeats.push_back(beats[i]);
  }
  std::ranges::reverse(counting.downbeats);
  return counting;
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

/// The times of the peaks of novelty: all that are clear, and in a long stretch with none, its best.
std::vector<double> change_times(const Spectrum& spectrum) {
  constexpr std::size_t shortest_section = 10 * timbres_per_second;
  constexpr std::size_t longest_section = 45 * timbres_per_second;
  constexpr float faintest_novelty = 0.015F;
  Envelope novelty = novelty_of(spectrum.timbres, 4 * timbres_per_second);
  const float clear_novelty = std::max(0.05F, 2 * quantile(novelty, 0.5));
  // A fade at the end is no section.
  const auto end = std::min(novelty.size(), static_cast<std::size_t>(find_end_of_music(spectrum) * timbres_per_second));
  std::vector<double> times;
  std::vector<std::pair<std::size_t, std::size_t>> stretches{{0, end}};
  while (!stretches.empty()) {
    const auto [first, last] = stretches.back();
    stretches.pop_back();
    const std::size_t from = first + (first == 0 ? shortest_section / 2 : shortest_section);
    const std::size_t to = last - std::min(last, last == end ? shortest_section * 3 / 4 : shortest_section);
    if (from >= to) continue;
    const auto at = static_cast<std::size_t>(std::max_element(&novelty[from], novelty.data() + to) - novelty.data());
    if (novelty[at] < (last - first > longest_section ? faintest_novelty : clear_novelty)) continue;
    times.push_back(static_cast<double>(at) / timbres_per_second);
    stretches.insert(stretches.end(), {{first, at}, {at, last}});
  }
  std::ranges::sort(times);
  return times;
}

}  // namespace

std::vector<std::size_t> find_downbeats(const Spectrum& spectrum, std::span<const std::size_t> beats) {
  const std::vector<double> weights = beat_weights(spectrum, beats);
  const Counting in_four = count_in(4, beats, weights);
  const Counting in_three = count_in(3, beats, weights);
  return in_three.score > 1.5 * std::max(in_four.score, 0.1 * static_cast<double>(beats.size())) ? in_three.downbeats
                                                                                                 : in_four.downbeats;
}

std::vector<SongSection> find_sections(const Spectrum& spectrum, std::span<const double> bars) {
  constexpr double furthest_bar = 0.8;
  std::vector<SongSection> sections{{}};
  for (const double time : change_times(spectrum)) {
    const auto bar = std::ranges::lower_bound(bars, time - furthest_bar);
    sections.push_back({bar != bars.end() && *bar <= time + furthest_bar ? *bar : time});
  }
  const Envelope& level = spectrum.levels[0];
  const auto tick_at = [&](std::size_t i) {
    return i < sections.size() ? std::min(level.size(), static_cast<std::size_t>(sections[i].time * ticks_per_second))
                               : level.size();
  };
  double loudest = 1e-9;
  for (std::size_t i = 0; i < sections.size(); ++i) {
    sections[i].energy = std::accumulate(level.data() + tick_at(i), level.data() + tick_at(i + 1), 0.0) /
                         std::max(1.0, static_cast<double>(tick_at(i + 1) - tick_at(i)));
    loudest = std::max(loudest, sections[i].energy);
  }
  for (SongSection& section : sections) section.energy /= loudest;
  return sections;
}

double find_end_of_music(const Spectrum& spectrum) {
  const Envelope level = moving_mean(spectrum.levels[0], ticks_per_second / 2);
  const float audible = quantile(level, 0.5) * 0.4F;
  const auto last = std::find_if(level.rbegin(), level.rend(), [&](float each) { return each >= audible; });
  return std::min(spectrum.seconds, static_cast<double>(level.rend() - last) / ticks_per_second);
}

}  // namespace mandelreel
