#include "fractal/reference/skew.h"

#include "fractal/reference/tracked_orbit.h"

namespace mandelreel {
namespace {

/// The most steps of the orbit that are followed. The skew stays constant after them.
constexpr std::size_t most_skew_steps = std::size_t{1} << 22;
constexpr double points_per_doubling = 4;
/// The most that the logarithm of the stretch factor changes from one point of the track to the next. At twice this,
/// the picture would stand still along one direction.
constexpr double greatest_change = std::numbers::ln2 / points_per_doubling;
/// The track is smoothed by two exponential filters in series. At each point, each moves this share of the way to its
/// input.
constexpr double following = 0.25;

}  // namespace

SkewTrack::SkewTrack(const Formula& formula, const Point& centre, const FloatExp& zoom, Cancel cancel)
    : log_zoom_(log2(zoom)), stretches_(1) {
  // Each step is conformal or its mirror image. Only adding c's own derivative skews, and Julia sets have none.
  if (!formula.capabilities().skew) return;
  const Seed seed = Seed::critical(formula, {centre, Stretch{Stretch::max_factor}.thinnest(FloatExp(1) / zoom)});
  TrackedOrbit orbit(formula, seed, seed.most_bits(formula.power()));
  CycleDetector watch;
  std::size_t n = 0;
  bool ended = false;
  Stretch wanted;
  Stretch first_follower;
  for (int point = 1; point <= log_zoom_ * points_per_doubling + 1; ++point) {
    const FloatExp radius = floatexp_exp2(1 - point / points_per_doubling);
    while (!ended && !(abs(orbit.z()) < mean_scale(orbit.d()) * radius)) {
      cancel.check();
      orbit.step();
      ended = ++n == most_skew_steps || norm(orbit.z().narrow()) > 16 ||
              watch.settled(orbit.z(), orbit.d_along_a_slant(), n);
    }
    if (!ended) wanted = Stretch::of(orbit.d().mantissa.adjugate());
    first_follower = between(first_follower, wanted,
                             std::min(following, greatest_change / (mismatch(first_follower, wanted) + 1e-9)));
    stretches_.push_back(between(stretches_.back(), first_follower, following));
  }
}

Stretch SkewTrack::at(const FloatExp& zoom) const {
  const double place = std::clamp(std::min(log2(zoom), log_zoom_) * points_per_doubling, 0.0,
                                  static_cast<double>(stretches_.size() - 1));
  const auto before = static_cast<std::size_t>(place);
  return between(stretches_[before], stretches_[std::min(before + 1, stretches_.size() - 1)],
                 place - std::floor(place));
}

}  // namespace mandelreel
