#include "io/image/shapes.h"

#include <cairo.h>

#include <memory>
#include <optional>

namespace mandelreel {
namespace {

/// The side in pixels of the windows that Cairo draws one at a time, which bounds the memory for a poster.
constexpr int window_side = 2048;
/// The side in pixels of the cells that coverage is cut into. Empty cells are dropped.
constexpr int cell_side = 64;

using Line = std::array<Complex, 2>;

/// The part of a line within a margin of a rectangle. Cairo's own coordinates overflow far outside.
std::optional<Line> clipped(Line line, const Rect& rect, double margin) {
  const auto keep_where_positive = [&](const auto& height) {
    const double first = height(line[0]);
    const double second = height(line[1]);
    if (first < 0 && second < 0) return false;
    if (first < 0) line[0] = line[1] + (line[0] - line[1]) * (second / (second - first));
    if (second < 0) line[1] = line[0] + (line[1] - line[0]) * (first / (first - second));
    return true;
  };
  const bool inside = keep_where_positive([&](Complex at) { return at.re - rect.x + margin; }) &&
                      keep_where_positive([&](Complex at) { return rect.right() + margin - at.re; }) &&
                      keep_where_positive([&](Complex at) { return at.im - rect.y + margin; }) &&
                      keep_where_positive([&](Complex at) { return rect.bottom() + margin - at.im; });
  return inside ? std::optional(line) : std::nullopt;
}

/// The shapes that reach a rectangle, widened by `grown` pixels, and the part of the rectangle that they reach.
std::pair<Shapes, Rect> part_within(const Shapes& shapes, double grown, const Rect& rect) {
  Shapes part{shapes.line_width + 2 * grown, {}, {}};
  Complex low{HUGE_VAL, HUGE_VAL};
  Complex high{-HUGE_VAL, -HUGE_VAL};
  const auto reach = [&](Complex at, double radius) {
    low = {std::min(low.re, at.re - radius), std::min(low.im, at.im - radius)};
    high = {std::max(high.re, at.re + radius), std::max(high.im, at.im + radius)};
  };
  for (const Line& line : shapes.lines) {
    if (const std::optional<Line> kept = clipped(line, rect, part.line_width)) {
      for (const Complex end : part.lines.emplace_back(*kept)) reach(end, part.line_width);
    }
  }
  for (const auto& [centre, radius] : shapes.discs) {
    if (!clipped({centre, centre}, rect, radius + grown)) continue;
    part.discs.push_back({centre, radius + grown});
    reach(centre, radius + grown);
  }
  if (low.re > high.re) return {part, {}};
  const Rect bounds{static_cast<int>(low.re) - 2, static_cast<int>(low.im) - 2, static_cast<int>(high.re - low.re) + 4,
                    static_cast<int>(high.im - low.im) + 4};
  return {part, intersection(bounds, rect)};
}

void add_window(const Shapes& shapes, const Rect& window, std::vector<Coverage>& cells) {
  const std::unique_ptr<cairo_surface_t, decltype(&cairo_surface_destroy)> surface(
      cairo_image_surface_create(CAIRO_FORMAT_A8, window.width, window.height), cairo_surface_destroy);
  const std::unique_ptr<cairo_t, decltype(&cairo_destroy)> context(cairo_create(surface.get()), cairo_destroy);
  cairo_t* pen = context.get();
  cairo_translate(pen, -window.x, -window.y);
  cairo_set_line_width(pen, shapes.line_width);
  cairo_set_line_cap(pen, CAIRO_LINE_CAP_ROUND);
  for (const auto& [from, to] : shapes.lines) {
    cairo_move_to(pen, from.re, from.im);
    cairo_line_to(pen, to.re, to.im);
    cairo_stroke(pen);
  }
  for (const auto& [centre, radius] : shapes.discs) {
    cairo_arc(pen, centre.re, centre.im, radius, 0, 2 * std::numbers::pi);
    cairo_fill(pen);
  }
  cairo_surface_flush(surface.get());
  if (cairo_status(pen) != CAIRO_STATUS_SUCCESS) throw std::bad_alloc();
  const std::uint8_t* levels = cairo_image_surface_get_data(surface.get());
  const std::ptrdiff_t stride = cairo_image_surface_get_stride(surface.get());
  for (int top = window.y; top < window.bottom(); top += cell_side) {
    for (int left = window.x; left < window.right(); left += cell_side) {
      Coverage cell{intersection({left, top, cell_side, cell_side}, window), {}};
      for (int y = top; y < cell.rect.bottom(); ++y) {
        const std::uint8_t* row = levels + (y - window.y) * stride + (left - window.x);
        cell.levels.insert(cell.levels.end(), row, row + cell.rect.width);
      }
      if (std::ranges::max(cell.levels) > 0) cells.push_back(std::move(cell));
    }
  }
}

}  // namespace

std::vector<Coverage> coverage_of(const Shapes& shapes, double grown, Size picture) {
  std::vector<Coverage> cells;
  for (int y = 0; y < picture.height; y += window_side) {
    for (int x = 0; x < picture.width; x += window_side) {
      const auto [part, window] =
          part_within(shapes, grown, intersection({x, y, window_side, window_side}, all_of(picture)));
      if (window.width > 0) add_window(part, window, cells);
    }
  }
  return cells;
}

}  // namespace mandelreel
