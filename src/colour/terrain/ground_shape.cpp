#include "colour/terrain/ground_shape.h"

// clang-format off
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "colour/terrain/ground_shape.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>
#include <hwy/contrib/math/math-inl.h>
#include "colour/shading/quads-inl.h"
// clang-format on

HWY_BEFORE_NAMESPACE();
namespace mandelreel::HWY_NAMESPACE {
namespace {

/// Detail nearer to the set than this share of r is levelled, since its heights would only be noise.
constexpr double levelled_share = 1.0 / 700;
constexpr double farthest_focus = 1e9;

void find_reaches(const GroundShape& shape, Complex corner, Plane<float>& reaches) {
  const Complex middle = corner + Complex{tile_side / 2.0, tile_side / 2.0};
  double nearest = farthest_focus;
  for (const GroundShape::Focus& focus : shape.foci) nearest = std::min(nearest, focus.reach_at(middle));
  reaches.fill(static_cast<float>(farthest_focus));
  for (const GroundShape::Focus& focus : shape.foci) {
    if (focus.reach_at(middle) > nearest + 2 * tile_side) continue;
    const Complex from = corner - focus.at;
    for (int y = 0; y < tile_side; ++y) {
      const Vec rest = all((from.im + y) * (from.im + y) + focus.radius * focus.radius + 1e-6);
      for (int x = 0; x < tile_side; x += lanes) {
        const Vec across = hn::Iota(real, static_cast<float>(x)) + all(from.re);
        float* reach = &reaches[tile_index(x, y)];
        store(hn::Min(load(reach), hn::Sqrt(hn::MulAdd(across, across, rest))), reach);
      }
    }
  }
}

/// A soft limit: close to `value` while that is small, and levelling off at `most`.
HWY_INLINE Vec saturated(Vec value, double most) {
  return value / hn::Sqrt(hn::MulAdd(value * value, all(1 / (most * most)), all(1)));
}

/// The cliff profile: the square root of `share` (distance / r), rounded off to a steepest slope of about 6.
HWY_INLINE Vec cliff(Vec share) {
  constexpr double rounded = 1.0 / 450;
  return saturated((hn::Sqrt(share + all(rounded)) - all(std::sqrt(rounded))) * all(0.58), 0.8 * GroundShape::deepest);
}

/// The terrace profile: a distance that is constant for most of each terrace, and rises quickly between terraces.
HWY_INLINE Vec stepped(Vec distance, double octave) {
  constexpr double steps_in_an_octave = 1;
  constexpr double riser = 0.25;
  const Vec step = (hn::Log2(real, distance + all(1e-6)) + all(octave)) * all(steps_in_an_octave);
  const Vec part = step - hn::Floor(step);
  const Vec rise = hn::Min(part * all(1 / riser), all(1));
  const Vec eased = rise * rise * (all(3) - rise - rise);
  return distance * hn::Exp(real, (eased - part - all(0.4)) * all(std::numbers::ln2 / steps_in_an_octave));
}

void find_depth_lanes(const GroundShape& shape, const Samples& samples, Complex corner, Plane<float>& depths) {
  if (shape.height == 0) return depths.fill(0);
  find_reaches(shape, corner, depths);
  const auto& [ridges, cliffs, terraces] = shape.profile;
  for (std::size_t i = 0; i < tile_area; i += lanes) {
    const Vec reach = load(&depths[i]);
    const Vec per_reach = all(1) / reach;
    const Vec given = load(&samples.distance[i]);
    const Vec distance = hn::IfThenZeroElse(given == all(Samples::far), hn::Min(given, reach * all(100)));
    const Vec levelling = distance / hn::MulAdd(reach, all(levelled_share), distance) * per_reach;
    Vec share = all(ridges) * saturated(distance * levelling, GroundShape::deepest);
    if (cliffs > 0) share = hn::MulAdd(all(cliffs), cliff(distance * levelling), share);
    if (terraces > 0)
      share = hn::MulAdd(all(terraces), saturated(stepped(distance, shape.octave) * levelling, GroundShape::deepest),
                         share);
    store(share * reach * all(shape.height), &depths[i]);
  }
}

}  // namespace
}  // namespace mandelreel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace mandelreel {

HWY_EXPORT(find_depth_lanes);

void find_depths(const GroundShape& shape, const Samples& samples, Complex corner, Plane<float>& depths) {
  HWY_DYNAMIC_DISPATCH(find_depth_lanes)(shape, samples, corner, depths);
}

}  // namespace mandelreel
#endif
