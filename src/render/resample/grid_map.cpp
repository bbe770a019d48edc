#include "render/resample/grid_map.h"

namespace mandelreel {

Quadrilateral::Quadrilateral(const GridMap& map, const Rect& pixels)
    : corners_{map.at(pixels.x + 0.5, pixels.y + 0.5), map.at(pixels.right() - 0.5, pixels.y + 0.5),
               map.at(pixels.right() - 0.5, pixels.bottom() - 0.5), map.at(pixels.x + 0.5, pixels.bottom() - 0.5)} {}

Quadrilateral::Span Quadrilateral::rows() const {
  const auto [low, high] = std::ranges::minmax(corners_, {}, &Complex::im);
  return {low.im, high.im};
}

Quadrilateral::Span Quadrilateral::columns(Span rows) const {
  Span span;
  for (std::size_t i = 0; i < corners_.size(); ++i) {
    const Complex a = corners_[i];
    const Complex b = corners_[(i + 1) % corners_.size()];
    if (std::max(a.im, b.im) < rows.low || std::min(a.im, b.im) > rows.high) continue;
    for (const Complex end : {a, b}) {
      const double y = std::clamp(end.im, rows.low, rows.high);
      const double x = y == end.im ? end.re : a.re + (b.re - a.re) * (y - a.im) / (b.im - a.im);
      span = {std::min(span.low, x), std::max(span.high, x)};
    }
  }
  return span;
}

}  // namespace mandelreel
