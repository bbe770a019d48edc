#include "render/film/axes.h"

#include <fmt/format.h>

namespace mandelreel {
namespace {

// These sizes are shares of the picture's short side.
constexpr double axis_width = 0.0028;
constexpr double tick_length = 0.008;
constexpr double number_height = 0.02;
constexpr double axis_margin = 0.11;
/// Ticks of one kind fade in once they are `least_tick_spacing` short sides apart, and their numbers at
/// `least_number_spacing`.
constexpr double least_tick_spacing = 0.02;
constexpr double least_number_spacing = 0.11;
/// Beyond this `size` the ticks move no further apart, or a picture might hold none.
constexpr double most_spacing_scale = 3;
/// At any `size`, a kind of tick gets numbers once the next coarser kind is this many short sides apart, and so may be
/// out of sight. Numbers that would overlap are left out later.
constexpr double widest_number_spacing = 0.6;

// The room that a number needs, in heights of a digit: `room_for_line` beside a horizontal axis, and beside a vertical
// one `room_for_gaps` plus `room_for_letter` for each character.
constexpr double room_for_line = 2.75;
constexpr double room_for_gaps = 1.2;
constexpr double room_for_letter = 0.9;

Decimal times_power_of_ten(std::int64_t whole, std::int64_t exponent) {
  return Decimal::parse(fmt::format("{}e{}", whole, exponent)).value_or(Decimal());
}

struct Axis {
  Complex along;    ///< The axis's direction: 1 or i.
  Decimal centre;   ///< The coordinate of the view's centre along the axis.
  double scale;     ///< The length on screen of one view height along the axis, in short sides.
  double reach;     ///< The offset, in view heights, at which the axis enters the margin at the picture's edge.
  double crossing;  ///< The offset along this axis, in view heights, at which the other axis is drawn.
};

Axis axis_along(Complex along, const Decimal& centre, const Screen& screen) {
  const Complex shown = screen.flat(along);
  const double short_side = screen.size().short_side();
  const double reach = std::min((screen.size().width / short_side / 2 - axis_margin) / std::abs(shown.re),
                                (screen.size().height / short_side / 2 - axis_margin) / std::abs(shown.im));
  // When the axes are oblique, both must be nearer the centre for their crossing to stay in the picture.
  const double askew = 2 * std::abs(shown.re * shown.im) / norm(shown);
  const double kept = reach * std::lerp(1.0, 0.5, std::min(1.0, 2 * askew));
  return {along, centre, abs(shown), reach,
          std::clamp(-screen.offset_of(centre.float_exp() * Complex{1, 0}).re, -kept, kept)};
}

/// Moves one axis's numbers to its other side if the picture's edge would cut them off, and there is more room there.
/// `middle` is the point of the axis that is nearest to the middle of the picture, in pixels.
void keep_in_picture(std::span<Marks::Text> numbers, Complex middle, Size picture) {
  if (numbers.empty()) return;
  const auto letters = [](const Marks::Text& number) {
    return std::ranges::count_if(number.text, [](unsigned char byte) { return (byte & 0xc0U) != 0x80; });
  };
  const Marks::Text longest = std::ranges::max(numbers, {}, letters);
  const double width = room_for_gaps + room_for_letter * static_cast<double>(letters(longest));
  const Complex needed = Complex{longest.side.re * width, longest.side.im * room_for_line} * longest.height;
  const auto overhang = [&](Complex at) {
    return std::max({0.0, -at.re, -at.im, at.re - picture.width, at.im - picture.height});
  };
  if (overhang(middle + needed) <= overhang(middle - needed) + 1e-6) return;
  for (Marks::Text& number : numbers) number.side = number.side * -1;
}

void add_ticks(const Screen& screen, const Axis& axis, Complex base, const Annotation& style, double opacity,
               Marks& marks) {
  const double unit = screen.size().short_side() * style.size;
  const double spacing_scale = std::min(style.size, most_spacing_scale);
  // Ticks lie 10^exponent apart. Every fifth and every tenth are of a coarser kind.
  const double decades =
      log2(screen.view().height() * (spacing_scale * least_tick_spacing / axis.scale)) / std::log2(10.0);
  const auto exponent = static_cast<std::int64_t>(std::floor(decades));
  const double step = (times_power_of_ten(1, exponent).float_exp() / screen.view().height()).narrow();
  const Decimal round = axis.centre.rounded(-exponent - 2);
  const double first = ((round - axis.centre).float_exp() / screen.view().height()).narrow();
  const double span = 2 * axis.reach + 1 / axis.scale;
  const Complex heading = screen.flat(axis.along) * (1 / axis.scale);
  const Complex side = axis.along.re > 0 ? Complex{heading.im, heading.re} * (heading.re < 0 ? -1 : 1)
                                         : Complex{heading.im, heading.re} * (heading.im < 0 ? 1 : -1);
  constexpr std::array kinds{100, 50, 10, 5, 1};
  for (const int kind : kinds) {
    const double spacing = kind * step * axis.scale / spacing_scale;
    Marks::Stroke ticks{
        {axis_width * unit, {}, {}}, style.colour, opacity * ramp(least_tick_spacing, 2 * least_tick_spacing, spacing)};
    const double coarser_spacing = spacing * spacing_scale * (kind == 5 || kind == 50 ? 2 : 5);
    const double numbered =
        opacity * std::max(ramp(least_number_spacing, 1.08 * least_number_spacing, spacing),
                           ramp(widest_number_spacing, 1.08 * widest_number_spacing, coarser_spacing));
    const Complex tick = side * (tick_length * unit * std::lerp(0.6, 1.2, numbered / opacity));
    for (auto i = static_cast<std::int64_t>((-span - first) / step); static_cast<double>(i) * step + first < span;
         ++i) {
      if (*std::ranges::find_if(kinds, [&](int each) { return i % each == 0; }) != kind || ticks.opacity <= 0) continue;
      const std::optional<Complex> at = screen.pixel(base + axis.along * (first + static_cast<double>(i) * step));
      if (!at || screen.presence(*at) <= 0) continue;
      ticks.shapes.lines.push_back({*at - tick, *at + tick});
      if (numbered <= 0) continue;
      const Decimal value = round + times_power_of_ten(i, exponent);
      if (value == Decimal()) continue;
      marks.numbers.push_back({tick_text(value, -exponent) + (axis.along.re > 0 ? "" : "i"), *at, number_height * unit,
                               style.colour, numbered, side});
    }
    marks.strokes.push_back(std::move(ticks));
  }
}

}  // namespace

std::string tick_text(const Decimal& value, std::int64_t places) {
  constexpr std::size_t longest = 9;
  constexpr std::size_t last_digits = 4;
  const std::string text = value.text();
  if (text.size() <= longest) return text.starts_with('-') ? "−" + text.substr(1) : text;
  std::string digits = value.scientific();
  digits.resize(std::min(digits.size(), digits.find('e')));
  std::erase_if(digits, [](char letter) { return letter == '.' || letter == '-'; });
  digits.append(static_cast<std::size_t>(std::clamp<std::int64_t>(places - value.places(), 0, last_digits)), '0');
  return digits.size() <= last_digits && value.places() >= places - 1
             ? value.scientific()
             : "…" + digits.substr(digits.size() - std::min(digits.size(), last_digits));
}

void add_axes(const Screen& screen, const Annotation& axes, double opacity, Marks& marks) {
  const std::array both{axis_along({1, 0}, screen.view().centre.re, screen),
                        axis_along({0, 1}, screen.view().centre.im, screen)};
  Marks::Stroke lines{{axis_width * screen.size().short_side() * axes.size, {}, {}}, axes.colour, opacity};
  for (std::size_t i = 0; i < both.size(); ++i) {
    const Complex base = both[1 - i].along * both[1 - i].crossing;
    const Complex far = both[i].along * (Perspective::farthest * (both[i].reach + 1 / both[i].scale));
    screen.add_line(base - far, base + far, lines.shapes);
    const std::size_t first_number = marks.numbers.size();
    add_ticks(screen, both[i], base, axes, opacity, marks);
    if (const std::optional<Complex> middle = screen.pixel(base))
      keep_in_picture(std::span(marks.numbers).subspan(first_number), *middle, screen.size());
  }
  marks.strokes.push_back(std::move(lines));
}

}  // namespace mandelreel
