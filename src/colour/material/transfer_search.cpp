// `Transfer::evaluate` in SIMD. Neighbouring samples' counts lie within a few intervals of each other, so a run of
// samples searches just those intervals, side by side and with no branch on a count.

#include <array>
#include <cmath>

#include "colour/material/transfer.h"

// clang-format off
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "colour/material/transfer_search.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>
// clang-format on

HWY_BEFORE_NAMESPACE();
namespace mandelreel::HWY_NAMESPACE {
namespace {
namespace hn = hwy::HWY_NAMESPACE;

constexpr hn::CappedTag<double, 8> real;
constexpr hn::RebindToSigned<decltype(real)> whole;
constexpr std::size_t lanes = hn::MaxLanes(real);
constexpr std::size_t vectors = Transfer::run_length / lanes;

void evaluate_run(const Transfer& transfer, const double* counts, double* turns, float* rates) {
  std::array<hn::Vec<decltype(real)>, vectors> own;
  auto least = hn::Set(real, HUGE_VAL);
  auto most = hn::Neg(least);
  for (std::size_t v = 0; v < vectors; ++v) {
    own[v] = hn::Min(hn::LoadU(real, counts + v * lanes), hn::Set(real, Transfer::greatest_count));
    least = hn::Min(least, own[v]);
    most = hn::Max(most, own[v]);
  }
  const Transfer::Interval* first = &transfer.interval(hn::GetLane(hn::MinOfLanes(real, least)));
  const double highest = hn::GetLane(hn::MaxOfLanes(real, most));
  constexpr std::int64_t doubles_an_interval = sizeof(Transfer::Interval) / sizeof(double);
  std::array<hn::Vec<decltype(whole)>, vectors> found;
  found.fill(hn::Zero(whole));
  for (std::int64_t left = highest < first->high ? 1 : &transfer.interval(highest) - first + 1; left > 1;
       left -= left / 2) {
    for (std::size_t v = 0; v < vectors; ++v) {
      const auto beyond = own[v] >= hn::GatherIndex(real, &first[left / 2].low, found[v]);
      found[v] += hn::IfThenElseZero(hn::RebindMask(whole, beyond), hn::Set(whole, left / 2 * doubles_an_interval));
    }
  }
  const hn::Rebind<float, decltype(real)> narrow;
  for (std::size_t v = 0; v < vectors; ++v) {
    const auto field = [&](const double& of_first) HWY_ATTR { return hn::GatherIndex(real, &of_first, found[v]); };
    const auto rate = field(first->rate);
    hn::StoreU(field(first->turns) + (own[v] - field(first->low)) * rate, real, turns + v * lanes);
    hn::StoreU(hn::DemoteTo(narrow, rate), narrow, rates + v * lanes);
  }
}

}  // namespace
}  // namespace mandelreel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace mandelreel {

HWY_EXPORT(evaluate_run);

void Transfer::evaluate(std::span<const double> counts, std::span<double> turns, std::span<float> rates) const {
  std::size_t i = 0;
  for (; i + run_length <= counts.size(); i += run_length)
    HWY_DYNAMIC_DISPATCH(evaluate_run)(*this, &counts[i], &turns[i], &rates[i]);
  for (; i < counts.size(); ++i) {
    const double count = std::min(counts[i], greatest_count);
    turns[i] = at(count);
    rates[i] = static_cast<float>(interval(count).rate);
  }
}

}  // namespace mandelreel
#endif
