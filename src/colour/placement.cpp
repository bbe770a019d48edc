#include "colour/placement.h"

#include <numbers>

// clang-format off
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "colour/placement.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>
#include <hwy/contrib/math/math-inl.h>
// clang-format on

HWY_BEFORE_NAMESPACE();
namespace mandelreel::HWY_NAMESPACE {
namespace {
namespace hn = hwy::HWY_NAMESPACE;

/// How far stripes push a sample along the palette.
constexpr double stripe_turns = 0.035;
/// However near a sample is to the set, most of its area lies within a few halvings of one distance.
constexpr double halvings_in_a_sample = 3;

void place_lanes(const Paint& paint, Method method, const Samples& samples, double log_spacing, Placement& placement) {
  const hn::ScalableTag<double> real;
  const hn::Rebind<float, decltype(real)> narrow;
  const auto all = [&](double value) HWY_ATTR { return hn::Set(real, value); };
  const auto widened = [&](const float& first) HWY_ATTR { return hn::PromoteTo(real, hn::LoadU(narrow, &first)); };
  const double* counts = method == Method::count ? samples.whole.data() : samples.count.data();
  const bool transferred = paint.automatic > 0 && method != Method::distance;
  if (transferred) paint.transfer->evaluate({counts, tile_area}, placement.turns, placement.change);
  for (std::size_t i = 0; i < tile_area; i += hn::Lanes(real)) {
    const auto distance = widened(samples.distance[i]) + all(1e-20);
    // The smooth count changes by 1 / (distance × ln 2) a sample, and log2 of the distance by about as much.
    auto change = all(std::numbers::log2e) / distance;
    auto turns = all(paint.offset);
    if (method == Method::distance) {
      turns -= (hn::Log2(real, distance) + all(log_spacing)) * all(paint.per_halving);
      change = hn::Min(change, all(halvings_in_a_sample)) * all(paint.per_halving);
    } else {
      auto rate = all(paint.per_count);
      turns +=
          hn::MulAdd(hn::Min(hn::LoadU(real, counts + i), all(Transfer::greatest_count)), rate, all(paint.anchoring));
      if (transferred) {
        turns = hn::MulAdd(hn::LoadU(real, &placement.turns[i]), all(paint.automatic), turns);
        rate = hn::MulAdd(widened(placement.change[i]), all(paint.automatic), rate);
      }
      if (method == Method::stripes) turns = hn::MulAdd(widened(samples.stripe[i]), all(stripe_turns), turns);
      change *= rate;
    }
    hn::StoreU(turns, real, &placement.turns[i]);
    hn::StoreU(hn::DemoteTo(narrow, change), narrow, &placement.change[i]);
  }
}

}  // namespace
}  // namespace mandelreel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace mandelreel {

HWY_EXPORT(place_lanes);

void place(const Paint& paint, Method method, const Samples& samples, double log_spacing, Placement& placement) {
  HWY_DYNAMIC_DISPATCH(place_lanes)(paint, method, samples, log_spacing, placement);
}

}  // namespace mandelreel
#endif
