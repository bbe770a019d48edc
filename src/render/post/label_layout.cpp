#include "render/post/label_layout.h"

#include "render/plan/marks.h"

namespace mandelreel {
namespace {

/// An obstacle has its full size once it is this opaque.
constexpr double solid_opacity = 0.25;

}  // namespace

std::optional<Box> LabelLayout::place(Box wanted, double margin) const {
  const auto kept_inside = [&](double at, double half, int length) {
    return std::max(std::min(at, length - half - margin), std::min(half + margin, length / 2.0));
  };
  const auto in_rows = [&](double y) { return kept_inside(y, wanted.half.im, picture_.height); };
  wanted.middle = {kept_inside(wanted.middle.re, wanted.half.re, picture_.width), in_rows(wanted.middle.im)};

  // The ranges of y in which the box's middle may not lie. Each grows from nothing as its obstacle comes near sideways.
  std::vector<std::pair<double, double>> barred;
  std::vector<double> candidates{wanted.middle.im};
  for (const auto& [box, opacity] : obstacles_) {
    const double weight = ramp(3 * margin, margin / 2, wanted.gap_to(box).re) * ramp(0, solid_opacity, opacity);
    const double reach = (box.half.im + wanted.half.im + margin) * weight;
    barred.emplace_back(box.middle.im - reach, box.middle.im + reach);
    candidates.insert(candidates.end(), {barred.back().first, barred.back().second});
  }
  std::erase_if(candidates, [&](double y) {
    return y != in_rows(y) ||
           std::ranges::any_of(barred, [&](const auto& range) { return y > range.first && y < range.second; });
  });
  if (candidates.empty()) return std::nullopt;
  wanted.middle.im = std::ranges::min(candidates, {}, [&](double y) { return std::abs(y - wanted.middle.im); });
  return wanted;
}

double LabelLayout::clearness(const Box& box, double margin) const {
  const Complex low = box.middle - box.half;
  const Complex high = box.middle + box.half;
  double clear = ramp(0, margin, std::min({low.re, low.im, picture_.width - high.re, picture_.height - high.im}));
  for (const auto& [other, opacity] : obstacles_) {
    const Complex gap = box.gap_to(other);
    clear *= std::lerp(1.0, ramp(0, margin, std::max(gap.re, gap.im)), ramp(0, solid_opacity, opacity));
  }
  return clear;
}

}  // namespace mandelreel
