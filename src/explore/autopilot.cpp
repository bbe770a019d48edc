#include "explore/autopilot.h"

#include <fmt/core.h>

#include <random>

#include "explore/look.h"
#include "explore/nucleus.h"

namespace mandelreel {
namespace {

constexpr Size look_size{48, 48};
constexpr std::uint64_t longest_period = 2'000'000;
constexpr int most_attempts = 60;
constexpr int tries_at_a_view = 10;
constexpr double widest_near_radius = 0.1;

/// log2 of the zoom that frames a copy.
double depth_of(const Nucleus& nucleus) { return -log2(abs(nucleus.size)); }

/// A dive's state and choices. A copy of the set found in a view at depth d lies at about 2d, and
/// on the way to it the picture is doubled, then fourfold, and so on. So the pilot need only steer
/// half of the way, and leaving that approach early bends the doubled shapes into new ones.
class Pilot {
 public:
  Pilot(const DiveRequest& request, const Control& control)
      : control_(control), goal_(log2(request.zoom)), random_(request.seed) {}

  std::optional<View> fly(View view, double tolerance) {
    reached_ = 0;
    const double taste = between(0.55, 0.85);
    double next_morph = between(14, 30);
    for (int misses = 0; misses < tries_at_a_view;) {
      const std::optional<View> next = step(view, taste);
      const std::optional<Nucleus> nucleus = next ? nucleus_in(*next) : std::nullopt;
      const double depth = nucleus ? depth_of(*nucleus) : 0;
      if (nucleus && std::abs(depth - goal_) <= tolerance) {
        if (std::optional<View> landing = land_on(*nucleus)) return landing;
      }
      if (!nucleus || depth > goal_ - tolerance) {
        ++misses;
        continue;
      }
      misses = 0;
      view = *next;
      reached_ = depth;
      control_.progress({"exploring", depth / goal_, 0, 0, zoom_text(wide_exp2(depth), 2)});
      // A morph takes the next copy half as deep again, so it needs that much room.
      if (log2(view.zoom) < next_morph || depth * 1.7 > goal_) continue;
      view = morph(view, *nucleus);
      next_morph = log2(view.zoom) * between(1.1, 1.4) + 4;
    }
    return std::nullopt;
  }

  /// Where a dive starts when it is not told: a valley between a bulb and its parent.
  View valley() {
    const auto denominator = static_cast<int>(between(1, 6));
    const double side = between(0, 1) < 0.5 ? -1 : 1;
    const double root = denominator == 5 && between(0, 1) < 0.5 ? 0.4 : 1.0 / denominator;
    const Complex turned =
        turn(360 * (root + side * between(0.02, 0.05) / std::pow(denominator, 1.2) * (denominator == 1 ? 2 : 1)));
    const bool on_disc = between(0, 1) < 0.3;
    const Complex edge = on_disc ? Complex{-1, 0} + turned * 0.25 : turned * 0.5 - turned * turned * 0.25;
    return {Point{} + WideComplex(edge), Wide(on_disc ? 120 : 70), 0};
  }

 private:
  /// The same on every standard library, which `std::uniform_real_distribution` is not.
  double between(double low, double high) {
    return low + (high - low) * static_cast<double>(random_() >> 11U) * 0x1p-53;
  }

  /// How good a sample is to zoom in on: near the boundary, with both detail and open ground
  /// around it, and with a count near `wanted`, since the highest lead into ever costlier places.
  static double merit(const Probe& probe, int x, int y, double wanted) {
    const Samples& samples = *probe.samples;
    // On the bare needle no row comes nearer than a third of a sample.
    if (samples.distance[tile_index(x, y)] > (probe.detail > 0.1 ? 0.3F : 0.5F)) return 0;
    double detail = 0;
    for (int j = -3; j <= 3; ++j) {
      for (int i = -3; i <= 3; ++i) {
        const std::size_t at = tile_index(x + i, y + j);
        if (std::isinf(samples.count[at]) && std::abs(i) <= 1 && std::abs(j) <= 1) return 0;
        detail += samples.distance[at] < 0.5F ? 1.0 / 49 : 0;
      }
    }
    const auto rank = static_cast<double>(std::ranges::lower_bound(probe.counts, samples.count[tile_index(x, y)]) -
                                          probe.counts.begin());
    return (0.05 + detail * (1.15 - detail)) /
           (0.15 + std::abs(rank / static_cast<double>(probe.counts.size()) - wanted));
  }

  std::optional<View> step(const View& view, double taste) {
    const Probe probe = look_at(view, look_size, control_.cancel);
    // Among the samples near the boundary, which in a sparse view are only the highest few.
    const double wanted = 1 - std::min(1.0, probe.detail) * (1 - taste);
    double best = 0;
    Complex chosen;
    for (int y = 6; y < look_size.height - 6; ++y) {
      for (int x = 6; x < look_size.width - 6; ++x) {
        const double score = merit(probe, x, y, wanted) * between(0.4, 1);
        if (score > best) chosen = Complex{1.0 * x, 1.0 * y} + probe_origin(look_size);
        best = std::max(best, score);
      }
    }
    if (best == 0) return std::nullopt;
    const double doublings = std::clamp((goal_ - reached_) / 6, 1.0, 4.5);
    const View next{view.centre + view.height() * (chosen * (1.0 / look_size.height)), view.zoom * wide_exp2(doublings),
                    0};
    return View{next.centre.rounded_for(next.height()), next.zoom, 0};
  }

  [[nodiscard]] std::optional<Nucleus> nucleus_in(const View& view) const {
    for (const double share : {0.1, 0.3, 0.03}) {
      if (std::optional<Nucleus> found =
              find_nucleus(view.centre, view.height() * share, 2, longest_period, control_.cancel))
        return found;
    }
    return std::nullopt;
  }

  /// The view part of the way down to a copy, where the shapes around it have doubled.
  View morph(const View& view, const Nucleus& nucleus) {
    const Wide zoom = wide_exp2(std::lerp(log2(view.zoom), depth_of(nucleus), between(0.45, 0.56)));
    const std::optional<Nucleus> close = refined(nucleus, Wide(1e-4) / zoom, control_.cancel);
    return close && view.zoom < zoom ? View{close->centre, zoom, 0} : view;
  }

  /// The view of the copy, if it is one: a bulb's parent would fill much more of the picture.
  [[nodiscard]] std::optional<View> land_on(const Nucleus& nucleus) const {
    control_.progress({"landing"});
    std::optional<View> view = view_of(nucleus, control_.cancel);
    if (!view) return std::nullopt;
    const Probe probe = look_at(*view, {24, 24}, control_.cancel);
    return probe.inside > 0.05 && probe.inside < 0.11 ? view : std::nullopt;
  }

  const Control& control_;
  double goal_;
  double reached_ = 0;
  std::mt19937_64 random_;
};

/// The closest view about a point that has some of the boundary in it.
View view_near(const Point& point, double goal, Cancel cancel) {
  for (Wide radius = std::max(typed_radius(point), wide_exp2(-goal * 0.4));;
       radius = radius * (radius.exponent < -40 ? 0x1p8 : 3)) {
    View view{point, Wide(2) / radius, 0};
    const Probe probe = look_at(view, look_size, cancel);
    if (probe.detail > 0.015 && probe.inside < 0.97) return view;
    if (Wide(widest_near_radius) < radius)
      throw InputError("the edge of the set is nowhere near that point; choose one on it, such as --near=-0.745,0.113");
  }
}

}  // namespace

Wide typed_radius(const Point& point) {
  const std::int64_t places = std::max<std::int64_t>({point.re.places(), point.im.places(), 2});
  return wide_exp2(-static_cast<double>(places) * std::log2(10.0)) * 3.0;
}

View find_dive(const DiveRequest& request, const Control& control) {
  const double goal = log2(request.zoom);
  if (goal < least_dive_exponent * std::log2(10.0) - 1e-6 || goal > most_dive_exponent * std::log2(10.0) + 1e-6) {
    throw InputError(fmt::format("--dive finds places from 1e{} to 1e{}; choose a zoom between them",
                                 least_dive_exponent, most_dive_exponent));
  }
  Pilot pilot(request, control);
  for (int attempt = 0; attempt < most_attempts; ++attempt) {
    // Later attempts start wider and settle for less, since a point may have no copy at that depth.
    const double shallow = goal * std::pow(0.95, attempt);
    View start = request.near ? view_near(*request.near, shallow, control.cancel) : pilot.valley();
    start.zoom = std::min(start.zoom, std::max(wide_exp2(goal * 0.4 - 1), request.near ? start.zoom : Wide(1)));
    const std::optional<View> found = pilot.fly(start, std::max(2.0, goal * 0.012) * (1 + attempt * 0.25));
    if (!found) continue;
    if (const double away = request.near ? abs(found->centre - *request.near).narrow() : 0;
        away > widest_near_radius / 2)
      control.notify(
          fmt::format("there is little to steer by at that point, so the dive goes down {:.2g} away from it", away));
    return *found;
  }
  throw WorkError("no small copy of the set was found near that depth; try another --seed or --near");
}

}  // namespace mandelreel
