#include "scene/music/beats.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <span>

#include "base/threads/parallel.h"

namespace mandelreel {
namespace {

// Beat periods, in ticks. The range reaches a little beyond 60 and 200 beats a minute.
constexpr std::size_t shortest_period = 56;
constexpr std::size_t longest_period = 212;
constexpr double usual_period = 100;
/// The period of about 180 beats a minute, in ticks.
constexpr std::size_t hurried_period = 66;
/// The tempo is judged each second, from this many ticks on either side.
constexpr std::size_t tempo_reach = std::size_t{4} * ticks_per_second;
/// The least mean autocorrelation of the onsets at one, two and three periods. Noise reaches about half of this.
constexpr float least_clarity = 0.2F;
/// Steady sounds ripple by less than this share of their level.
constexpr float least_onset = 0.02F;
/// The most beats in a row without an accent that are still counted.
constexpr std::size_t most_unmarked = 8;
/// The most beats in a row without an accent in a loud passage, where other sounds may mask the drums.
constexpr std::size_t most_unmarked_when_loud = 48;

/// The onsets above their surroundings, at one strength in loud passages and quiet ones.
Envelope accents_of(const Envelope& onsets) {
  const Envelope usual = moving_mean(onsets, ticks_per_second / 4);
  Envelope accents(onsets.size());
  Envelope squares(onsets.size());
  for (std::size_t i = 0; i < onsets.size(); ++i) {
    accents[i] = std::max(0.0F, onsets[i] - usual[i]);
    squares[i] = accents[i] * accents[i];
  }
  const Envelope power = moving_mean(squares, std::size_t{2} * ticks_per_second);
  for (std::size_t i = 0; i < accents.size(); ++i) accents[i] /= std::sqrt(power[i]) + least_onset / 2;
  return accents;
}

/// How well each beat period, in ticks, fits the onsets around one second of the song.
struct Fit {
  std::array<float, longest_period + 1> score{};
  std::array<float, longest_period + 1> clarity{};
};

/// The normalised autocorrelation at lags of 0 to `lags` ticks. Only every other tick is read, which a blurred envelope
/// allows.
std::vector<float> autocorrelation(std::span<const float> blurred, std::size_t lags) {
  const float mean = std::accumulate(blurred.begin(), blurred.end(), 0.0F) / static_cast<float>(blurred.size());
  std::vector<float> values;
  for (std::size_t i = 0; i < blurred.size(); i += 2) values.push_back(blurred[i] - mean);
  std::vector<float> sums(lags / 2 + 2);
  for (std::size_t i = 0; i < values.size(); ++i) {
    const std::size_t count = std::min(sums.size(), values.size() - i);
    for (std::size_t lag = 0; lag < count; ++lag) sums[lag] += values[i] * values[i + lag];
  }
  const auto length = static_cast<float>(values.size());
  std::vector<float> shares(lags + 1);
  for (std::size_t lag = 0; lag <= lags; ++lag) {
    const float overlap = std::max(0.6F, 1 - static_cast<float>(lag) / 2 / length);
    shares[lag] = (sums[lag / 2] + sums[(lag + 1) / 2]) / 2 / overlap / (sums[0] + 0.01F * length);
  }
  return shares;
}

Fit fit_around(const Envelope& blurred, std::size_t tick) {
  const std::size_t length = std::min(blurred.size(), 2 * tempo_reach);
  const std::size_t first = std::min(tick - std::min(tick, tempo_reach), blurred.size() - length);
  const std::vector<float> shares = autocorrelation(std::span(blurred).subspan(first, length), 4 * longest_period + 3);
  const auto near = [&](std::size_t lag, std::size_t slack) {
    return *std::max_element(&shares[lag - slack], &shares[lag + slack] + 1);
  };
  Fit fit;
  for (std::size_t period = shortest_period; period <= longest_period; ++period) {
    fit.clarity[period] = (shares[period] + near(2 * period, 1) + near(3 * period, 2)) / 3;
    const double octaves = std::log2(static_cast<double>(period) / usual_period);
    // Beats come in twos and fours, and a syncopation that repeats as well does not.
    float score =
        (3 * shares[period] + 2 * near(2 * period, 1) + 2 * near(4 * period, 2) + std::max(0.0F, near(period / 2, 1))) /
        7 * static_cast<float>(std::exp(-octaves * octaves / 3));
    // If the onsets between are as strong, they are beats too.
    for (const std::size_t part : {period / 2, period / 3}) {
      if (part >= shortest_period)
        score -=
            2.5F * std::max(0.0F, std::min(near(part, 1), shares[period]) - 0.75F * std::max(0.0F, shares[period]));
    }
    fit.score[period] = score;
  }
  return fit;
}

struct Tempo {
  std::size_t period;
  float clarity;
};

/// The tempo in each second: the best path through the seconds' fits. A drift costs little, and a sudden change has a
/// fixed cost.
std::vector<Tempo> follow_tempo(const Envelope& accents) {
  constexpr float drift_cost = 3;
  constexpr float jump_cost = 2.5F;
  constexpr std::size_t most_drift = 8;
  const Envelope blurred = moving_mean(moving_mean(accents, 2), 2);
  std::vector<Fit> fits(accents.size() / ticks_per_second + 1);
  in_parallel(fits.size(), [&](std::size_t second) {
    fits[second] = fit_around(blurred, second * ticks_per_second + ticks_per_second / 2);
  });
  const auto best_of = [](const Fit& fit) {
    return static_cast<std::size_t>(std::max_element(fit.score.begin() + shortest_period, fit.score.end()) -
                                    fit.score.begin());
  };
  std::vector<std::array<std::uint8_t, longest_period + 1>> came_from(fits.size());
  for (std::size_t second = 1; second < fits.size(); ++second) {
    const auto& before = fits[second - 1].score;
    const std::size_t best = best_of(fits[second - 1]);
    for (std::size_t period = shortest_period; period <= longest_period; ++period) {
      std::pair chosen{before[best] - jump_cost, best};
      for (std::size_t from = std::max(shortest_period, period - most_drift);
           from <= std::min(longest_period, period + most_drift); ++from)
        chosen = std::max(
            chosen,
            {before[from] - drift_cost * std::abs(static_cast<float>(from) / static_cast<float>(period) - 1), from});
      fits[second].score[period] += chosen.first - before[best];
      came_from[second][period] = static_cast<std::uint8_t>(chosen.second);
    }
  }
  std::vector<Tempo> tempos(fits.size());
  for (std::size_t second = fits.size(), period = best_of(fits.back()); second-- > 0;
       period = came_from[second][period])
    tempos[second] = {period, fits[second].clarity[period]};
  return tempos;
}

/// Makes steady passages whose tempos are a factor of two apart keep one tempo. They are nearly always one pulse, of
/// which every other beat has gone soft.
void keep_one_octave(std::vector<Tempo>& tempos) {
  constexpr double tolerance = 0.06;  // Octaves.
  const auto octaves = [](std::size_t period) { return std::log2(static_cast<double>(period) / usual_period); };
  std::vector<std::span<Tempo>> steady;
  for (auto from = tempos.begin(), to = from; from != tempos.end(); from = to) {
    to = std::adjacent_find(from, tempos.end(), [&](const Tempo& a, const Tempo& b) {
      return std::abs(octaves(a.period) - octaves(b.period)) > 0.25;
    });
    if (to != tempos.end()) ++to;
    const auto [least, most] = std::ranges::minmax(std::span(from, to), {}, &Tempo::period);
    if (octaves(most.period) - octaves(least.period) < 0.25) steady.emplace_back(from, to);
  }
  if (steady.empty()) return;
  const auto pitch = [&](std::span<Tempo> passage) { return octaves(passage[passage.size() / 2].period); };
  const std::span<Tempo> longest = std::ranges::max(steady, {}, &std::span<Tempo>::size);
  std::erase_if(steady, [&](std::span<Tempo> each) {
    return std::abs(std::remainder(pitch(each) - pitch(longest), 1.0)) > tolerance;
  });
  // Of the passages that are not brief, the one nearest to the usual tempo decides.
  const double kept = pitch(std::ranges::min(steady, {}, [&](std::span<Tempo> each) {
    return 6 * each.size() < longest.size() ? HUGE_VAL : std::abs(pitch(each));
  }));
  for (const std::span<Tempo> passage : steady) {
    const double factor = std::exp2(std::round(kept - pitch(passage)));
    for (Tempo& each : passage)
      each.period = static_cast<std::size_t>(std::lround(static_cast<double>(each.period) * factor));
  }
}

/// The run of ticks that best joins strong accents at the tempo's intervals.
std::vector<std::size_t> best_run(const Envelope& accents, const std::vector<Tempo>& tempos) {
  constexpr double tightness = 150;
  std::vector<double> worth(accents.begin(), accents.end());
  std::vector<std::uint16_t> gap_before(accents.size());
  for (std::size_t tick = 0; tick < accents.size(); ++tick) {
    const std::size_t period = tempos[tick / ticks_per_second].period;
    double best = 0;
    for (std::size_t gap = period / 2; gap <= std::min(tick, period * 3 / 2); ++gap) {
      const double off =
          2 * (static_cast<double>(gap) - static_cast<double>(period)) / static_cast<double>(gap + period);
      const double reached = worth[tick - gap] - tightness * off * off;
      if (reached < best) continue;
      best = reached;
      gap_before[tick] = static_cast<std::uint16_t>(gap);
    }
    worth[tick] += best;
  }
  const auto last_period = static_cast<std::ptrdiff_t>(std::min(accents.size(), tempos.back().period));
  std::vector<std::size_t> run{
      static_cast<std::size_t>(std::max_element(worth.end() - last_period, worth.end()) - worth.begin())};
  while (gap_before[run.back()] > 0) run.push_back(run.back() - gap_before[run.back()]);
  std::ranges::reverse(run);
  return run;
}

/// Whether a very fast run has a heavier bass on every other tick, which a listener would take for the beat.
bool is_twice_the_pulse(const std::vector<std::size_t>& run, const Envelope& bass) {
  constexpr std::size_t group = 8;
  constexpr std::size_t ticks_of_a_drum = 20;
  if (run.size() < 2 * group || run.back() - run.front() > hurried_period * (run.size() - 1)) return false;
  double uneven = 0;
  double total = 0;
  for (std::size_t first = 0; first + group <= run.size(); first += group) {
    double difference = 0;
    for (std::size_t i = 0; i < group; ++i) {
      const std::size_t tick = run[first + i];
      const double weight = *std::max_element(&bass[tick], bass.data() + std::min(bass.size(), tick + ticks_of_a_drum));
      difference += i % 2 == 0 ? weight : -weight;
      total += weight;
    }
    uneven += std::abs(difference);
  }
  return uneven > 0.11 * total;
}

}  // namespace

std::vector<std::size_t> find_beats(const Spectrum& spectrum, std::optional<double> tempo) {
  if (spectrum.onsets.size() < 2 * shortest_period) return {};
  const Envelope accents = accents_of(spectrum.onsets);
  std::vector<Tempo> tempos =
      tempo ? std::vector<Tempo>(accents.size() / ticks_per_second + 1,
                                 {static_cast<std::size_t>(std::lround(60 * ticks_per_second / *tempo)), 1})
            : follow_tempo(accents);
  keep_one_octave(tempos);
  std::vector<std::size_t> run = best_run(accents, tempos);
  if (!tempo && is_twice_the_pulse(run, spectrum.levels[1])) {
    for (Tempo& each : tempos) each.period *= each.period <= hurried_period ? 2 : 1;
    run = best_run(accents, tempos);
  }
  const Envelope level = moving_mean(spectrum.levels[0], ticks_per_second / 8);
  constexpr float silence = 1e-4F;
  const float loud = quantile(level, 0.5) * 0.6F;
  constexpr float least_accent = 1;
  std::vector<std::size_t> beats;
  std::vector<std::size_t> unmarked;
  for (const std::size_t tick : run) {
    const float accent = *std::max_element(&accents[tick - std::min<std::size_t>(tick, 3)],
                                           &accents[std::min(tick + 3, accents.size() - 1)] + 1);
    if (accent < least_accent || tempos[tick / ticks_per_second].clarity < least_clarity) {
      unmarked.push_back(tick);
      continue;
    }
    const auto is_loud = [&](std::size_t each) { return level[each] > loud; };
    const bool stays_loud = 2 * std::ranges::count_if(unmarked, is_loud) > std::ssize(unmarked);
    if (!beats.empty() && unmarked.size() <= (stays_loud ? most_unmarked_when_loud : most_unmarked))
      std::ranges::copy_if(unmarked, std::back_inserter(beats),
                           [&](std::size_t each) { return level[each] > silence; });
    unmarked.clear();
    beats.push_back(tick);
  }
  // A tail that is 30 dB under the song's loud parts is not heard.
  const float audible = quantile(level, 0.95) / 30;
  while (!beats.empty() && level[beats.back()] < audible) beats.pop_back();
  return beats;
}

}  // namespace mandelreel
