#include "render/plan/labels.h"

#include <fmt/format.h>

namespace mandelreel {
namespace {

/// log10 of the first picture's width in metres.
constexpr double first_size = -0.3;
/// Each scale label stays on screen for this long, which is enough to read it.
constexpr double reading_seconds = 3;

struct SizeComparison {
  double size;  ///< log10 of metres across.
  std::string_view name;
};

constexpr std::array<SizeComparison, 23> comparisons{{
    {first_size, "your screen"},
    {0.7, "a room"},
    {2, "a football pitch"},
    {3, "a village"},
    {4.3, "a city"},
    {5.7, "a country"},
    {6.54, "the Moon"},
    {7.11, "the Earth"},
    {8.15, "Jupiter"},
    {9.14, "the Sun"},
    {10.4, "a red giant"},
    {11.48, "the Earth's orbit"},
    {12.95, "Neptune's orbit"},
    {14.26, "a week of light's travel"},
    {15.98, "a light year"},
    {16.6, "the way to the nearest star"},
    {18.2, "a globular cluster"},
    {19.7, "a dwarf galaxy"},
    {21, "the Milky Way"},
    {22.97, "the Local Group of galaxies"},
    {24, "the Virgo Supercluster"},
    {25.1, "the Sloan Great Wall"},
    {26.94, "the observable universe"},
}};

std::string power_of_ten(double exponent) {
  constexpr std::array<std::string_view, 10> raised_digits{"⁰", "¹", "²", "³", "⁴", "⁵", "⁶", "⁷", "⁸", "⁹"};
  std::string text = "10";
  for (const char digit : std::to_string(std::llround(exponent)))
    text += raised_digits[static_cast<std::size_t>(digit - '0')];
  return text;
}

double decades_of(const FloatExp& factor) { return log2(factor) / std::log2(10.0); }

}  // namespace

std::string zoom_label(const FloatExp& zoom) {
  const double decades = decades_of(zoom);
  if (decades < 3) return fmt::format("{:.{}f}×", zoom.narrow(), decades < -1 ? 3 : decades < 1 ? 1 : 0);
  const double exponent = std::floor(decades - std::log10(0.995));
  return fmt::format("{:.1f}×{}", std::pow(10, decades - exponent), power_of_ten(exponent));
}

std::string scale_label(const FloatExp& growth) {
  const double size = first_size + decades_of(growth);
  const double beyond = size - comparisons.back().size;
  if (beyond < 0.5)
    return fmt::format("As large as {}", std::ranges::min(comparisons, {}, [&](const SizeComparison& each) {
                                           return std::abs(each.size - size);
                                         }).name);
  return fmt::format("As large as {} observable universes in a row",
                     beyond < 3.5 ? fmt::format("{:.0f}", std::pow(10, std::round(beyond))) : power_of_ten(beyond));
}

std::string overlay_label(const Video& video, const Timeline& timeline, const Moment& moment) {
  if (video.overlay != Overlay::scale) return video.overlay == Overlay::zoom ? zoom_label(moment.view.zoom) : "";
  // A film that zooms out is measured against its widest picture, since nothing is left to see of a smaller one.
  FloatExp widest = timeline.start_of(0).view.zoom;
  for (std::size_t leg = 0; leg < timeline.leg_count(); ++leg)
    widest = std::min(widest, timeline.end_of(leg).view.zoom);
  return scale_label(
      timeline
          .at(moment.time < reading_seconds ? 0 : (std::floor(moment.time / reading_seconds) + 0.5) * reading_seconds)
          .view.zoom /
      widest);
}

}  // namespace mandelreel
