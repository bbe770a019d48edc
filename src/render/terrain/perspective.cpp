#include "render/terrain/perspective.h"

namespace mandelreel {

namespace {

void add_fan(const Perspective& view, double density, bool vertical, int direction, std::vector<Wedge>& wedges) {
  const Complex nadir = view.nadir();
  const double along = vertical ? nadir.im : nadir.re;
  const int length = vertical ? view.size.height : view.size.width;
  // The picture's sides, in pixels from the nadir.
  const double left = -(vertical ? nadir.re : nadir.im);
  const double right = left + (vertical ? view.size.width : view.size.height);
  const int nearest = static_cast<int>(std::clamp(std::floor(along), -1.0, 1.0 * length));
  Fan fan{vertical, direction, direction > 0 ? std::max(nearest, 0) : std::min(nearest, length - 1)};
  const int rows = direction > 0 ? length - fan.first_row : fan.first_row + 1;
  fan.start = direction > 0 ? fan.first_row - along : along - (fan.first_row + 1);
  if (rows <= 0) return;
  fan.spread = 1 / (density * (fan.start + rows + 1));
  const auto last = static_cast<std::int64_t>(std::floor(1 / (fan.spread * Wedge::slices)));
  for (std::int64_t i = -last - 1; i <= last; ++i) {
    const double low = std::max(-1.0, static_cast<double>(i * Wedge::slices) * fan.spread);
    const double high = std::min(1.0, static_cast<double>((i + 1) * Wedge::slices) * fan.spread);
    // The distances at which high × distance > left, and low × distance < right.
    double from = 0;
    double to = fan.start + rows;
    for (const auto& [slope, edge] : {std::pair{high, left}, {-low, -right}}) {
      if (slope > 0) from = std::max(from, edge / slope);
      if (slope < 0) to = std::min(to, edge / slope);
      if (slope == 0 && edge > 0) to = 0;
    }
    if (from >= to || to <= fan.start) continue;
    wedges.push_back({fan, i * Wedge::slices, static_cast<int>(std::max(0.0, from - fan.start - 1)),
                      std::min(rows, static_cast<int>(to - fan.start) + 2)});
  }
}

}  // namespace

Perspective Perspective::levelled() const {
  if (!banks()) return *this;
  // Margins come in steps, so that a buffer serves many frames. They leave room for the filter's taps.
  constexpr int margin_step = 16;
  const auto widened = [&](int own, int other) {
    const double margin = (own * (lean.re - 1) + other * std::abs(lean.im)) / 2 + 3;
    return own + 2 * margin_step * static_cast<int>(std::ceil(margin / margin_step));
  };
  Perspective level = *this;
  level.size = {widened(size.width, size.height), widened(size.height, size.width)};
  level.lean = {1, 0};
  return level;
}

std::vector<Wedge> wedges_of(const Perspective& view, double density) {
  std::vector<Wedge> wedges;
  for (const int direction : {-1, 1}) {
    for (const bool vertical : {true, false}) add_fan(view, density, vertical, direction, wedges);
  }
  return wedges;
}

}  // namespace mandelreel
