#include "director/route/passed_landmarks.h"

namespace mandelreel {

namespace {

constexpr double most_passed_period = 3'000'000;
/// The least gap between landmarks, in doublings of zoom. Any less would leave the camera no room to move.
constexpr double least_landmark_gap = 6;

struct PassedNucleus {
  Nucleus nucleus;
  FloatExp distance;       ///< The nucleus's distance from the dive's centre.
  FloatExp last_distance;  ///< That distance for the nearest earlier nucleus, listed or not.
};

/// The nuclei that are far nearer to the view's centre than any of lower period. Each is found by one iteration of
/// Newton's method from the centre, which is close enough to frame it.
std::vector<PassedNucleus> nearest_returns(const View& end, const CriticalFormula& formula, Cancel cancel) {
  const std::int64_t bits = std::max<std::int64_t>(0, -end.height().exponent) + 106;
  const auto most_period = static_cast<std::uint64_t>(most_passed_period / (formula.map ? 4 * formula.step_cost() : 1));
  return with_critical_orbit(formula, end.centre, bits, [&](auto& orbit) {
    const ComplexExp one(Complex{1, 0});
    std::vector<PassedNucleus> passed;
    const ComplexExp& by_c = orbit.by_c;
    ComplexExp by_z = orbit.factor();
    orbit.step();
    FloatExp nearest = abs(orbit.value());
    FloatExp last_distance(1);
    for (std::uint64_t period = 2; period < most_period && !orbit.has_ended(2) && !orbit.value().is_zero(); ++period) {
      cancel.check();
      orbit.step(bits, 106);
      by_z = orbit.slope * by_z;
      if (by_c.is_zero() || by_z.is_zero()) break;
      // A dive that leaves a figure by its tip returns no nearer to 0 for that figure than for the last.
      if (!(abs(orbit.value()) < nearest * 8.0)) continue;
      nearest = std::min(nearest, abs(orbit.value()));
      const ComplexExp step = orbit.value() / by_c;
      if (abs(step) < last_distance * 0.05)
        passed.push_back({{end.centre + step * -1.0, period, formula, one / (by_c * root_of(by_z, formula.power - 1)),
                           abs(step), by_c},
                          abs(step),
                          last_distance});
      last_distance = std::min(last_distance, abs(step));
      if (last_distance < end.height()) break;
    }
    return passed;
  });
}

/// The waypoint at a nucleus's minibrot. Nothing unless the dive goes close by it, and it is a true minibrot (not a
/// bulb) that stands apart from the previous nucleus.
std::optional<Waypoint> minibrot_passed(const PassedNucleus& passed, Cancel cancel) {
  const FloatExp size = abs(passed.nucleus.size);
  if (size * 2.5 < passed.distance || passed.last_distance * 0.02 < size) return std::nullopt;
  const std::optional<Nucleus> close = refined(passed.nucleus, size * 1e-6, cancel);
  return close && !is_bulb(*close, cancel) ? std::optional(waypoint_at(*close)) : std::nullopt;
}

}  // namespace

std::vector<Waypoint> passed_landmarks(const View& end, const CriticalFormula& formula, Cancel cancel) {
  const int power = formula.power;
  std::vector<Waypoint> landmarks;
  const auto add = [&](const Waypoint& found) {
    if (found.depth() > (landmarks.empty() ? 0 : landmarks.back().depth()) + least_landmark_gap &&
        found.depth() < log2(end.zoom) - least_landmark_gap)
      landmarks.push_back(found);
  };
  // The radius of the last landmark, which comes back doubled around each later nucleus.
  std::optional<FloatExp> radius;
  // If the last landmark is a minibrot, the radius of its Julia sets in the z plane. Otherwise 0.
  FloatExp julia_radius;
  for (const PassedNucleus& passed : nearest_returns(end, formula, cancel)) {
    const auto& [nucleus, distance, last_distance] = passed;
    const auto doubled = [&, size = log2(abs(passed.nucleus.size))](const FloatExp& before) {
      return floatexp_exp2((size * (power - 1) + log2(before * 1.5)) / power);
    };
    // The radius at which the last landmark returns around this nucleus. With no landmark yet, what returns is the view
    // in which the dive turned towards this nucleus.
    const FloatExp returning =
        !julia_radius.is_zero() ? julia_radius / abs(nucleus.slope) : doubled(radius.value_or(last_distance));
    const bool reaches_it = radius && distance < returning * 2.0 && returning < last_distance * 0.2;
    const FloatExp figure = reaches_it ? returning : doubled(last_distance);
    if (reaches_it || (distance < figure * 2.0 && figure < last_distance * 0.02)) {
      const bool after_minibrot = landmarks.empty() || landmarks.back().landmark == Landmark::minibrot;
      add({after_minibrot ? Landmark::julia : Landmark::morph, nucleus.centre, std::max(figure, distance) * 2.2, 0, 0,
           nucleus.period});
      radius = std::clamp(figure, distance, distance * 5.0);
      julia_radius = {};
    }
    if (const std::optional<Waypoint> minibrot = minibrot_passed(passed, cancel)) {
      add(*minibrot);
      radius = abs(nucleus.size) * 1.5;
      julia_radius = *radius * abs(nucleus.slope);
    }
  }
  return landmarks;
}

}  // namespace mandelreel
