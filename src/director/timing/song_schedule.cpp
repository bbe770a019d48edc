#include "director/timing/song_schedule.h"

#include <numeric>
#include <utility>

#include "director/timing/dive_keyframes.h"

namespace mandelreel {

namespace {

constexpr double shortest_leg = 3;  ///< Seconds between waypoints.
constexpr std::size_t most_cues = 500;
/// What a landmark at a section's start is worth, in seconds spent at e times the wrong speed.
constexpr double section_worth = 12;
/// What it is worth besides if the section is a drop, and the camera can leave it at speed.
constexpr double drop_worth = 5;

/// The cruising speed, in doublings a second, beyond which a leg costs more, and what twice that speed costs.
constexpr double fastest_with_song = 4.1;
constexpr double haste_cost = 200;

/// A time at which a landmark may fall.
struct Cue {
  double time = 0;
  double worth = 0;
  bool drops = false;
  int drops_so_far = 0;  ///< Up to and including this cue.
  double travel = 0;     ///< The integral of the wanted speed from 0 to `time`.
};

std::vector<Cue> cues_in(const Music& music, double duration) {
  double end = std::min(duration - std::min(final_hold, duration / 8), music.song->end_of_music() - music.start);
  // A film that is much longer than its song cannot end with the music.
  if (end < duration / 2) return {};
  std::vector<double> times = music.bars();
  if (const auto after = std::ranges::upper_bound(times, end); after != times.begin() && *(after - 1) > end - 4)
    end = *(after - 1);
  for (std::size_t i = 0, count = times.size(); i <= count; ++i) {
    const double from = i == 0 ? 0 : times[i - 1];
    const double to = i == count ? end : times[i];
    for (int step = 1; from + 2 * step < to - 3; ++step) times.push_back(from + 2 * step);
  }
  std::ranges::sort(times);
  const std::vector<SongSection> sections = music.sections();
  std::vector<Cue> cues{{0}, {end}};
  // A landmark just beside a drop would have the camera slow on it.
  std::erase_if(times, [&](double time) {
    return std::ranges::any_of(sections, [&](const SongSection& each) {
      return time > each.time - 4 && time < each.time + 6 && is_drop(music, each.time);
    });
  });
  for (std::size_t i = 0; i < times.size(); i += 1 + times.size() / most_cues) cues.push_back({times[i]});
  for (const SongSection& section : sections)
    cues.push_back({section.time, section_worth, is_drop(music, section.time)});
  std::erase_if(cues, [&](const Cue& cue) { return cue.time > end; });
  std::ranges::stable_sort(cues, {}, &Cue::time);
  for (std::size_t i = 1; i < cues.size(); ++i) {
    cues[i].drops_so_far = cues[i - 1].drops_so_far + (cues[i].drops ? 1 : 0);
    const SongSection& section = *(std::ranges::upper_bound(sections, cues[i - 1].time, {}, &SongSection::time) - 1);
    cues[i].travel = cues[i - 1].travel + (0.2 + section.energy) * (cues[i].time - cues[i - 1].time);
  }
  return cues;
}

struct Schedule {
  std::vector<double> times;
  double cost = 0;
};

std::optional<Schedule> best_schedule(const std::vector<Waypoint>& waypoints, const Music& music, double duration,
                                      double start_depth) {
  const std::vector<Cue> cues = cues_in(music, duration);
  if (cues.empty()) return std::nullopt;
  const std::vector<double> usual = waypoint_times(waypoints, start_depth, std::nullopt);
  std::vector<double> costs(cues.size(), HUGE_VAL);
  costs.front() = 0;
  std::vector<std::vector<std::size_t>> came_from(waypoints.size(), std::vector<std::size_t>(cues.size()));
  for (std::size_t leg = 0; leg < waypoints.size(); ++leg) {
    // A leg's share is between that of its usual time, which allows for lingering, and that of its length.
    const double doublings = std::abs(waypoints[leg].depth() - (leg > 0 ? waypoints[leg - 1].depth() : start_depth));
    const double share = std::midpoint((usual[leg] - (leg > 0 ? usual[leg - 1] : 0)) / usual.back(),
                                       doublings / std::max(1.0, waypoints.back().depth() - start_depth));
    const bool leads_on = leg + 1 < waypoints.size() && has_cruise(waypoints[leg].depth(), waypoints[leg + 1].depth());
    const bool cruises = has_cruise(leg > 0 ? waypoints[leg - 1].depth() : start_depth, waypoints[leg].depth());
    const std::vector<double> before = std::exchange(costs, std::vector(cues.size(), HUGE_VAL));
    for (std::size_t to = 1; to < cues.size(); ++to) {
      for (std::size_t from = 0; cues[from].time <= cues[to].time - shortest_leg; ++from) {
        const double misfit = std::log(share * cues.back().travel / (cues[to].travel - cues[from].travel));
        const double seconds = cues[to].time - cues[from].time;
        const double haste = std::max(0.0, doublings / (seconds - std::min(4.0, seconds / 2)) / fastest_with_song - 1);
        const int missed_drops = cruises ? 0 : cues[to - 1].drops_so_far - cues[from].drops_so_far;
        const double cost = before[from] + haste_cost * haste * haste + 3 * drop_worth * missed_drops +
                            std::max(seconds, share * duration) * misfit * misfit - cues[to].worth -
                            (cues[to].drops ? (leads_on ? drop_worth : -3 * drop_worth) : 0);
        if (cost < costs[to]) came_from[leg][to] = from;
        costs[to] = std::min(costs[to], cost);
      }
    }
  }
  if (std::isinf(costs.back())) return std::nullopt;
  std::vector<double> times(waypoints.size());
  for (std::size_t leg = waypoints.size(), at = cues.size() - 1; leg-- > 0; at = came_from[leg][at])
    times[leg] = cues[at].time;
  return Schedule{std::move(times), costs.back()};
}

}  // namespace

std::optional<std::vector<double>> times_in_song(const std::vector<Waypoint>& waypoints, const Music& music,
                                                 double duration, double start_depth) {
  std::optional<Schedule> schedule = best_schedule(waypoints, music, duration, start_depth);
  return schedule ? std::optional(std::move(schedule->times)) : std::nullopt;
}

double misfit_to_song(const std::vector<Waypoint>& waypoints, const Music& music, double duration) {
  const std::optional<Schedule> schedule = best_schedule(waypoints, music, duration, 0);
  return schedule ? schedule->cost : HUGE_VAL;
}

}  // namespace mandelreel
