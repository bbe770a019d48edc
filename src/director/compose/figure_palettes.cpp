#include "director/compose/figure_palettes.h"

namespace mandelreel {
namespace {

/// The direction of the mean colour of a palette's figure from grey, in OKLab, as a unit number.
Complex figure_hue(const BuiltinPalette& builtin) {
  const std::vector<Stop> stops = builtin.palette().stops;
  Oklab sum;
  for (const Stop& stop : std::span(stops).last(stops.size() / 2)) sum = sum + to_oklab(to_linear(stop.colour));
  return Complex{sum.y, sum.z} * (1 / std::hypot(sum.y, sum.z));
}

}  // namespace

std::shared_ptr<const Palette> FigurePalettes::next(Tone tone) {
  constexpr std::size_t remembered = 5;
  constexpr double least_degrees_apart = 50;
  const PaletteUse before = recent_.empty() ? PaletteUse::light_figure : recent_.front()->use;
  const bool turns_dark = tone == Tone::either && before == PaletteUse::light_figure && chance_.between(0, 1) < 0.5;
  const PaletteUse use = tone == Tone::same ? before : turns_dark ? PaletteUse::dark_figure : PaletteUse::light_figure;
  std::pair<double, const BuiltinPalette*> best{-1, builtin_palettes().data()};
  for (const BuiltinPalette& each : builtin_palettes()) {
    if (each.use != use) continue;
    const bool fresh = std::ranges::count(recent_, &each) == 0;
    const bool differs =
        recent_.empty() || (figure_hue(each) * conj(figure_hue(*recent_.front()))).re < turn(least_degrees_apart).re;
    const double merit = (fresh ? 2 : 0) + (differs ? 1 : 0) + chance_.between(0, 1);
    if (merit > best.first) best = {merit, &each};
  }
  recent_.push_front(best.second);
  if (recent_.size() > remembered) recent_.pop_back();
  return std::make_shared<const Palette>(best.second->palette());
}

bool takes_spotlight(const Dive& dive, const DiveStyle& style) {
  return style.look == nullptr && !style.terrain && !dive.place.palette && dive.place.colouring.empty() &&
         dive.place.formula.as<Written>() == nullptr;
}

}  // namespace mandelreel
