#include "director/compose/figure_palettes.h"

#include "director/compose/kept_colours.h"

namespace mandelreel {
namespace {

Oklab mean_colour(std::span<const Stop> stops) {
  Oklab sum;
  for (const Stop& stop : stops) sum = sum + to_oklab(to_linear(stop.colour));
  return sum * (1 / std::max(1.0, static_cast<double>(stops.size())));
}

Oklab figure_colour(const Palette& palette) {
  return mean_colour(std::span(palette.stops).last(palette.stops.size() / 2));
}

/// The direction of the mean colour of a palette's figure from grey, in OKLab, as a unit number.
Complex figure_hue(const Palette& palette) {
  const Oklab mean = figure_colour(palette);
  return Complex{mean.y, mean.z} * (1 / (std::hypot(mean.y, mean.z) + 1e-9));
}

}  // namespace

FigurePalettes::FigurePalettes(std::uint64_t seed, const Palette* kept) : chance_(seed, UINT64_MAX - 1) {
  std::vector<Palette> palettes;
  for (const BuiltinPalette& each : builtin_palettes()) {
    if (each.use != PaletteUse::cycle) palettes.push_back(each.palette());
  }
  if (kept != nullptr)
    palettes = std::ranges::count(palettes, *kept) > 0 ? std::vector{*kept} : figure_palettes_of(*kept);
  for (Palette& palette : palettes) choices_.push_back(std::make_shared<const Palette>(std::move(palette)));
}

FigurePalettes::Tone FigurePalettes::tone_of(const Palette& palette) {
  const Oklab ground = mean_colour(std::span(palette.stops).first(palette.stops.size() / 2));
  return figure_colour(palette).x < ground.x ? Tone::dark : Tone::light;
}

std::shared_ptr<const Palette> FigurePalettes::next(Tone tone) {
  constexpr std::size_t remembered = 5;
  constexpr double least_degrees_apart = 50;
  const Tone before = recent_.empty() ? Tone::light : tone_of(*recent_.front());
  if (tone == Tone::same) tone = before;
  if (tone == Tone::either) tone = before == Tone::light && chance_.happens(0.5) ? Tone::dark : Tone::light;
  std::pair best{-HUGE_VAL, choices_.front()};
  for (const std::shared_ptr<const Palette>& each : choices_) {
    if (tone_of(*each) != tone) continue;
    const bool fresh = std::ranges::count(recent_, each) == 0;
    const bool differs =
        recent_.empty() || (figure_hue(*each) * conj(figure_hue(*recent_.front()))).re < turn(least_degrees_apart).re;
    const double merit = (fresh ? 2 : 0) + (differs ? 1 : 0) + chance_.between(0, 1);
    if (merit > best.first) best = {merit, each};
  }
  recent_.push_front(best.second);
  if (recent_.size() > remembered) recent_.pop_back();
  return best.second;
}

bool takes_spotlight(const Dive& dive, const DiveStyle& style) {
  const bool keeps_saved =
      (dive.place.palette || !dive.place.colouring.empty()) && !style.palette && !style.colour_seed;
  // The formula `newton` has a colouring of its own.
  return style.look == nullptr && !keeps_saved && dive.place.formula.name() != "newton";
}

}  // namespace mandelreel
