#include "render/plan/rank_track.h"

#include <algorithm>
#include <cmath>

namespace mandelreel {
namespace {

/// Fritsch and Butland's monotone cubic, `share` of the way from the second of four evenly spaced values to the third.
double monotone_cubic(const std::array<double, 4>& values, double share) {
  const auto tangent = [](double a, double b) { return a * b > 0 ? 2 * a * b / (a + b) : 0; };
  const double rise = values[2] - values[1];
  const double leaving = tangent(values[1] - values[0], rise);
  const double arriving = tangent(rise, values[3] - values[2]);
  return values[1] +
         share * (leaving + share * (3 * rise - 2 * leaving - arriving + share * (leaving + arriving - 2 * rise)));
}

}  // namespace

RankTrack RankTrack::of(std::span<const std::vector<double>> views, bool framed) {
  const auto first = std::ranges::find_if(views, [](const std::vector<double>& counts) { return !counts.empty(); });
  CountDistribution last =
      first != views.end() ? CountDistribution::of(*first) : CountDistribution::of(std::array{0.0, 1000.0});
  RankTrack track{{}, framed};
  for (const std::vector<double>& counts : views)
    track.points.push_back(last = counts.empty() ? last : CountDistribution::of(counts));
  return track;
}

CountDistribution RankTrack::at(SurveyPlace place, const Transfer& transfer) const {
  if (place.share == 0) return points[place.before];
  const auto interpolated = [&](const auto& value) {
    const double from = value(points[place.before]);
    const double to = value(points[place.before + 1]);
    return monotone_cubic({place.before > 0 ? value(points[place.before - 1]) : 2 * from - to, from, to,
                           place.before + 2 < points.size() ? value(points[place.before + 2]) : 2 * to - from},
                          place.share);
  };
  CountDistribution made{.edge = interpolated([](const CountDistribution& point) { return point.edge; })};
  for (std::size_t i = 0; i < made.counts.size(); ++i)
    made.counts[i] =
        transfer.count_at(interpolated([&](const CountDistribution& point) { return transfer.at(point.counts[i]); }));
  return made;
}

Transfer RankTrack::index(std::size_t first) const {
  std::vector<double> counts;
  for (std::size_t i = first; i < std::min(first + intervals_per_index + 1, points.size()); ++i)
    counts.insert(counts.end(), points[i].counts.begin(), points[i].counts.end());
  std::ranges::sort(counts);
  // A picture has counts beyond those of the few samples that surveyed it.
  const double lowest = counts.front();
  const double highest = counts.back();
  const double spread = counts[counts.size() / 2] - lowest + 1;
  for (int i = -4; i < 2; ++i)
    counts.insert(counts.end(),
                  {lowest - std::ldexp(spread, i), highest + std::ldexp(highest - lowest + 1, 2 * i + 4)});
  std::ranges::sort(counts);
  std::vector<double> positions(counts.size());
  for (std::size_t i = 0; i < counts.size(); ++i)
    positions[i] = 0.9999 * static_cast<double>(i) / static_cast<double>(counts.size() - 1);
  return Transfer::through(counts, positions);
}

}  // namespace mandelreel
