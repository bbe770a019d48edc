#include "director/route/distinct_landmarks.h"

#include "director/common/quick_coarse_view.h"

namespace mandelreel {
namespace {

/// Two views show the same figure if their ranks differ by less than this, as a root mean square.
constexpr double least_difference = 0.175;
/// The most that a landmark's period times its depth in doublings may be for it to be sampled.
constexpr double dearest_sampled = 3e8;

constexpr std::size_t circles = 8, spokes = 48;
/// The ranks of a view's counts, from 0 to 1, at equal angles round circles about its middle.
using PolarRanks = std::array<std::array<double, spokes>, circles>;

PolarRanks ranks_about(const Waypoint& landmark, const CriticalFormula& formula, Cancel cancel) {
  constexpr Size size{48, 48};
  const CoarseView coarse = quick_coarse_view({landmark.centre, FloatExp(4) / landmark.height}, size, cancel,
                                              formula.formula, 30 * landmark.period);
  PolarRanks ranks{};
  for (std::size_t circle = 0; circle < circles; ++circle) {
    for (std::size_t spoke = 0; spoke < spokes; ++spoke) {
      const Complex at = turn(360.0 * static_cast<double>(spoke) / spokes) *
                             (0.48 * size.width * static_cast<double>(circle + 1) / circles) -
                         coarse_origin(size);
      const double count =
          coarse.samples->count[tile_index(static_cast<int>(std::lround(at.re)), static_cast<int>(std::lround(at.im)))];
      ranks[circle][spoke] =
          static_cast<double>(std::ranges::lower_bound(coarse.counts, count) - coarse.counts.begin()) /
          static_cast<double>(coarse.counts.size() + 1);
    }
  }
  return ranks;
}

/// The root mean square of the difference between two views, at the angle at which they agree best.
double difference_of(const PolarRanks& a, const PolarRanks& b) {
  double least = HUGE_VAL;
  for (std::size_t turned = 0; turned < spokes; ++turned) {
    double sum = 0;
    for (std::size_t circle = 0; circle < circles; ++circle) {
      for (std::size_t spoke = 0; spoke < spokes; ++spoke)
        sum += std::pow(a[circle][spoke] - b[circle][(spoke + turned) % spokes], 2);
    }
    least = std::min(least, sum);
  }
  return std::sqrt(least / (circles * spokes));
}

}  // namespace

std::vector<Waypoint> distinct_landmarks(std::vector<Waypoint> landmarks, const CriticalFormula& formula,
                                         Cancel cancel) {
  std::vector<Waypoint> kept;
  std::optional<PolarRanks> last;
  bool left_out = false;
  for (Waypoint& landmark : landmarks) {
    std::optional<PolarRanks> ranks;
    if (landmark.landmark == Landmark::morph &&
        static_cast<double>(landmark.period) * landmark.depth() < dearest_sampled)
      ranks = ranks_about(landmark, formula, cancel);
    // Two in a row would leave minutes with no stop.
    left_out = !left_out && ranks && last && difference_of(*ranks, *last) < least_difference;
    if (left_out) continue;
    last = ranks;
    kept.push_back(std::move(landmark));
  }
  return kept;
}

}  // namespace mandelreel
