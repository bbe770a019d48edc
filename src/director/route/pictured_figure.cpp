#include "director/route/pictured_figure.h"

#include "director/common/quick_coarse_view.h"

namespace mandelreel {

std::optional<Figure> pictured_figure(const View& view, const Formula& formula, Cancel cancel) {
  constexpr Size size{64, 64};
  const CoarseView coarse = quick_coarse_view(view, size, cancel, formula);
  if (coarse.counts.empty() || coarse.detail < 0.01) return std::nullopt;
  const double least = coarse.quantile(0.88);
  std::vector<Figure::Node> nodes;
  for (int y = 0; y < size.height; ++y) {
    for (int x = 0; x < size.width; ++x) {
      const double count = coarse.samples->count[tile_index(x, y)];
      const Complex at = (Complex{1.0 * x, 1.0 * y} + coarse_origin(size)) * (2.0 / size.height);
      if (count >= least && !std::isinf(count) && abs(at) < 1) nodes.push_back({at, 2.0 / size.height, -HUGE_VAL});
    }
  }
  if (nodes.size() < 20) return std::nullopt;
  return Figure(std::move(nodes), view.height() * Complex{0.5, 0}, CriticalFormula(formula).power);
}

}  // namespace mandelreel
