#include "render/camera/symmetries.h"

namespace mandelreel {

void Symmetries::add(const ReferenceKey& reference_key, ReferenceCache& references, const Control& control) {
  // In views wider than 2 to this power, a symmetry holds over few grids, if any.
  constexpr std::int64_t log_widest_view = -50;
  if (reference_key.formula != Formula{} || reference_key.bounds.radius.exponent > log_widest_view ||
      by_reference_.contains(reference_key.id))
    return;
  const auto reference = references.get(reference_key, control.cancel, [&](double done) {
    control.progress({"reference orbit", done});
  });
  std::vector<SymmetryCentre> centres =
      symmetry_centres(reference->as<AnalyticReference>().critical.orbit(), control.cancel);
  // On the real axis a row of samples would never escape.
  std::erase_if(centres, [&](const SymmetryCentre& each) {
    const FloatExp height = (reference_key.bounds.centre + each.offset).im.float_exp();
    return FloatExp(std::abs(height.mantissa), height.exponent) < each.reach * 0x1p-30;
  });
  by_reference_[reference_key.id] = std::move(centres);
}

std::optional<Symmetry> Symmetries::best(const ReferenceKey& reference_key, const FloatExp& widest_spacing, int grids,
                                         double radius) const {
  const auto found = by_reference_.find(reference_key.id);
  if (found == by_reference_.end()) return std::nullopt;
  const std::vector<SymmetryCentre>& centres = found->second;
  const auto saving_of = [&](const Symmetry& symmetry) {
    int saving = 0;
    for (int grid = 0; grid < grids; ++grid) {
      const FloatExp spacing = widest_spacing * pow2(-grid);
      const FloatExp middle = spacing * (radius / 2);
      if (middle < abs(symmetry.centre.offset) * 8.0) break;
      saving += symmetry.centre.half_turn_error(middle) < spacing * symmetry_tolerance ? 2 : 0;
      saving += symmetry.quarter_turn_error(middle, middle) < spacing * symmetry_tolerance ? 1 : 0;
    }
    return saving;
  };
  std::optional<Symmetry> best;
  int most = 0;
  for (std::size_t i = 0; i < centres.size(); ++i) {
    if (saving_of({centres[i], centres[i]}) == 0) continue;
    for (std::size_t earlier = 0; earlier <= i; ++earlier) {
      const int saving = saving_of({centres[i], centres[earlier]});
      if (saving > most) best = {centres[i], centres[earlier]};
      most = std::max(most, saving);
    }
  }
  return best;
}

}  // namespace mandelreel
