#include "image/lettering.h"

#include <array>
#include <sstream>

namespace mandelreel {
namespace {

/// Strokes on a grid where digits are 10 high and y points up. `L` is a line (x y x y), and `A` an
/// arc of an ellipse (centre x y, radii x y, from and to in degrees).
struct Glyph {
  char letter;
  double advance;
  const char* strokes;
};

constexpr std::array<Glyph, 41> glyphs{{
    {'0', 8, "A 3 5 3 5 0 360"},
    {'1', 8, "L 1.2 8 3.6 10 L 3.6 10 3.6 0"},
    {'2', 8, "A 3 7.3 2.7 2.7 160 -35 L 5.2 5.75 0.2 0 L 0.2 0 6 0"},
    {'3', 8, "A 2.9 7.65 2.5 2.35 150 -90 A 2.9 2.65 2.9 2.65 90 -155"},
    {'4', 8, "L 4.6 0 4.6 10 L 4.6 10 0 2.8 L 0 2.8 6.2 2.8"},
    {'5', 8, "L 5.4 10 1.2 10 L 1.2 10 0.8 5.4 A 2.8 3.15 3.1 3.15 130 -145"},
    {'6', 8, "A 3 3 3 3 0 360 A 4.6 3.6 4.6 6.4 88 185"},
    {'7', 8, "L 0 10 6 10 L 6 10 2 0"},
    {'8', 8, "A 3 7.7 2.5 2.3 0 360 A 3 2.7 3 2.7 0 360"},
    {'9', 8, "A 3 7 3 3 0 360 A 1.4 6.4 4.6 6.4 5 -92"},
    {'.', 3.4, "A 0.7 0.2 0.2 0.2 0 360"},
    {':', 3.4, "A 0.7 0.2 0.2 0.2 0 360 A 0.7 6 0.2 0.2 0 360"},
    {'-', 6, "L 0 4 4 4"},
    {'*', 8, "L 0.8 1.8 5.2 6.2 L 0.8 6.2 5.2 1.8"},
    {' ', 4, ""},
    {'a', 8.4, "A 3 3.5 3 3.5 0 360 L 6 7 6 0"},
    {'b', 8.2, "A 3 3.5 3 3.5 0 360 L 0 10.5 0 0"},
    {'c', 7.4, "A 3.2 3.5 3.2 3.5 48 312"},
    {'d', 8.4, "A 3 3.5 3 3.5 0 360 L 6 10.5 6 0"},
    {'e', 8.2, "A 3 3.5 3 3.5 0 318 L 0 3.6 6 3.6"},
    {'f', 5.6, "L 1.4 0 1.4 8.5 A 3.4 8.5 2 2 180 75 L 0 7 3.6 7"},
    {'g', 8.4, "A 3 3.5 3 3.5 0 360 L 6 7 6 -0.5 A 3 -0.5 3 2.6 0 -150"},
    {'h', 8, "L 0 10.5 0 0 A 2.75 4.3 2.75 2.7 180 0 L 5.5 4.3 5.5 0"},
    {'i', 3.2, "L 0.3 0 0.3 7 A 0.3 10 0.15 0.15 0 360"},
    {'j', 4, "L 1.4 7 1.4 -1.4 A -0.2 -1.4 1.6 1.6 0 -90 A 1.4 10 0.15 0.15 0 360"},
    {'k', 7, "L 0 10.5 0 0 L 4.6 7 0 2.6 L 1.7 4.2 5 0"},
    {'l', 3.2, "L 0.3 0 0.3 10.5"},
    {'m', 11.6, "L 0 7 0 0 A 2.25 4.7 2.25 2.3 180 0 L 4.5 4.7 4.5 0 A 6.75 4.7 2.25 2.3 180 0 L 9 4.7 9 0"},
    {'n', 8, "L 0 7 0 0 A 2.75 4.3 2.75 2.7 180 0 L 5.5 4.3 5.5 0"},
    {'o', 8.4, "A 3.1 3.5 3.1 3.5 0 360"},
    {'p', 8.2, "A 3 3.5 3 3.5 0 360 L 0 7 0 -3"},
    {'q', 8.4, "A 3 3.5 3 3.5 0 360 L 6 7 6 -3"},
    {'r', 5.4, "L 0 7 0 0 A 3 4 3 3 180 80"},
    {'s', 7, "A 2.4 5.3 2.2 1.7 30 270 A 2.4 1.8 2.4 1.8 90 -155"},
    {'t', 5.8, "L 1.4 9.4 1.4 1.7 A 3.1 1.7 1.7 1.7 180 290 L 0 7 3.7 7"},
    {'u', 8, "L 0 7 0 2.7 A 2.75 2.7 2.75 2.7 180 360 L 5.5 7 5.5 0"},
    {'v', 7.4, "L 0 7 2.8 0 L 2.8 0 5.6 7"},
    {'w', 11, "L 0 7 2.2 0 L 2.2 0 4.5 6.6 L 4.5 6.6 6.8 0 L 6.8 0 9 7"},
    {'x', 7.2, "L 0 7 5.2 0 L 0 0 5.2 7"},
    {'y', 7.4, "L 0 7 2.8 0 L 5.6 7 1.6 -3"},
    {'z', 7, "L 0.2 7 5 7 L 5 7 0 0 L 0 0 5 0"},
}};

constexpr double stroke_radius = 0.62;
constexpr double raised_scale = 0.68;

using Segment = Strokes::Segment;

void add_strokes(const Glyph& glyph, Complex origin, double scale, std::vector<Segment>& segments) {
  const auto place = [&](Complex point) { return origin + conj(point) * scale; };
  std::istringstream strokes(glyph.strokes);
  Complex first;
  Complex second;
  for (char kind = 0; strokes >> kind >> first.re >> first.im >> second.re >> second.im;) {
    double from = 0;
    double to = 0;
    if (kind == 'L') segments.push_back({place(first), place(second)});
    if (kind == 'A') strokes >> from >> to;
    const auto on_arc = [&](int i) {
      const Complex unit = turn(std::lerp(from, to, i / 24.0));
      return place(first + Complex{unit.re * second.re, unit.im * second.im});
    };
    for (int i = 0; kind == 'A' && i < 24; ++i) segments.push_back({on_arc(i), on_arc(i + 1)});
  }
}

/// Lays the text out from `pen`, and returns where the pen ends.
Complex lay_out(std::string_view text, Complex pen, double height, std::vector<Segment>& segments) {
  double scale = height / 10;
  for (const char letter : text) {
    if (letter == '^') {
      pen.im -= height / 2;
      scale *= raised_scale;
    }
    const auto* glyph = std::ranges::find(glyphs, letter, &Glyph::letter);
    if (glyph == glyphs.end()) continue;
    add_strokes(*glyph, pen, scale, segments);
    pen.re += glyph->advance * scale;
  }
  return pen;
}

}  // namespace

double text_width(std::string_view text, double height) {
  std::vector<Segment> segments;
  return lay_out(text, {}, height, segments).re;
}

double Segment::distance(Complex point) const {
  const Complex along = to - from;
  return abs(point - from - along * std::clamp(((point - from) * conj(along)).re / (norm(along) + 1e-12), 0.0, 1.0));
}

Strokes::Strokes(std::string_view text, double x, double baseline, double height)
    : radius_(std::max(0.55, stroke_radius * height / 10)), reach_(radius_ * 4 + 1) {
  const double end = lay_out(text, {x, baseline}, height, segments_).re;
  const double margin = height + reach_;
  bounds_ = {static_cast<int>(x - margin), static_cast<int>(baseline - height - margin),
             static_cast<int>(end - x + 2 * margin), static_cast<int>(height + 2 * margin)};
}

void Strokes::cover(const Rect& pixels, const std::function<void(int, int, const Coverage&)>& visit) const {
  const Rect part = intersection(pixels, bounds_);
  const auto column = [&](double at) { return std::clamp(static_cast<int>(at), part.x, part.right()); };
  std::vector<double> nearest(static_cast<std::size_t>(part.width));
  for (int y = part.y; y < part.bottom(); ++y) {
    std::ranges::fill(nearest, reach_);
    for (const Segment& segment : segments_) {
      const auto [top, bottom] = std::minmax(segment.from.im, segment.to.im);
      const auto [left, right] = std::minmax(segment.from.re, segment.to.re);
      if (y + 1 < top - reach_ || y > bottom + reach_) continue;
      for (int x = column(left - reach_), end = column(right + reach_); x < end; ++x) {
        double& distance = nearest[static_cast<std::size_t>(x - part.x)];
        distance = std::min(distance, segment.distance({x + 0.5, y + 0.5}));
      }
    }
    for (int x = part.x; const double distance : nearest) {
      const double nearness = 1 - distance / reach_;
      if (distance < reach_)
        visit(x, y, {std::clamp(radius_ + 0.5 - distance, 0.0, 1.0), 0.75 * std::min(1.0, 2 * nearness * nearness)});
      ++x;
    }
  }
}

void draw_text(Picture& picture, std::string_view text, double x, double baseline, const Lettering& style) {
  const Rect pixels{0, picture.top, picture.size.width, picture.size.height};
  Strokes(text, x, baseline, style.height).cover(pixels, [&](int column, int row, const Coverage& coverage) {
    picture.set(column, row, mix(picture.get(column, row), style.colour, coverage.ink));
  });
}

}  // namespace mandelreel
