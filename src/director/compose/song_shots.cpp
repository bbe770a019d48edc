#include "director/compose/song_shots.h"

#include <fmt/format.h>

#include "base/text.h"
#include "director/common/chance.h"
#include "director/common/rounding.h"
#include "director/compose/opening.h"
#include "fractal/formula/named_steps.h"

namespace mandelreel {
namespace {

constexpr double shortest_shot = 3;  ///< Seconds.
/// A shot that starts in a section of the song with less energy than this begins with a dissolve, not a cut.
constexpr double quiet_energy = 0.5;
constexpr double dissolve_seconds = 1;

/// Every second shot is in the Mandelbrot set, which has the most to show.
Formula formula_of_shot(int number, std::size_t first) {
  constexpr std::array<std::pair<std::string_view, int>, 5> others{
      {{"burning-ship", 2}, {"mandelbrot", 3}, {"celtic", 2}, {"mandelbrot", 4}, {"perpendicular-ship", 2}}};
  Formula formula;
  const auto& [name, power] = others[(first + static_cast<std::size_t>(number / 2)) % others.size()];
  if (number % 2 != 0) formula.rule = rule_of({step_named(name, power)});
  return formula;
}

/// The looks whose palettes a song's drives can cycle, in a random order.
std::vector<const Look*> shuffled_looks(Chance& chance) {
  std::vector<const Look*> order;
  for (const Look& look : looks()) {
    if (const Colouring colouring = look.colouring(); colouring.repeat && !colouring.uses_ranks())
      order.insert(order.begin() + static_cast<std::ptrdiff_t>(chance.below(order.size() + 1)), &look);
  }
  return order;
}

/// The seconds of dissolve into a shot that starts at `time`, or 0 for a cut.
double dissolve_at(const Music& music, double time) {
  double energy = 1;
  for (const SongSection& section : music.sections()) energy = section.time <= time + 0.1 ? section.energy : energy;
  return energy < quiet_energy ? dissolve_seconds : 0;
}

}  // namespace

std::vector<double> shot_starts(const Music& music, double duration, int count) {
  std::vector<double> sections;
  for (const SongSection& section : music.sections()) sections.push_back(section.time);
  std::vector<double> starts{0};
  for (int left = count - 1; left > 0; --left) {
    const double even = (duration - starts.back()) / (left + 1);
    const double wanted = starts.back() + even;
    const double earliest = starts.back() + std::max(shortest_shot, even / 2);
    const double latest = std::min(duration - left * shortest_shot, wanted + even / 2);
    const auto nearest = [&](std::vector<double> times) {
      std::erase_if(times, [&](double time) { return time < earliest || time > latest; });
      return times.empty()
                 ? std::nullopt
                 : std::optional(std::ranges::min(times, {}, [&](double time) { return std::abs(time - wanted); }));
    };
    starts.push_back(std::round(nearest(sections).value_or(nearest(music.bars()).value_or(wanted)) * 1000) / 1000);
  }
  return starts;
}

CommentedFilm song_film(int count, std::uint64_t seed, const std::optional<Formula>& formula, const DiveStyle& style,
                        const Control& control) {
  const double duration = style.duration.value();
  if (duration < count * shortest_shot)
    throw InputError({"--shots"},
                     fmt::format("a shot takes at least {} s, so a film of {} has room for {}; ask for fewer",
                                 shortest_shot, describe_duration(duration), std::floor(duration / shortest_shot)));
  const Music& music = style.music_fit->music;
  const std::vector<double> starts = shot_starts(music, duration, count);
  Chance chance(seed, UINT64_MAX - 2);
  const std::size_t first_formula = chance.below(5);
  Chance colour_chance = style.colour_seed ? Chance(*style.colour_seed) : chance;
  const std::vector<const Look*> order = shuffled_looks(colour_chance);
  CommentedFilm film{opening_shot({}, style)};
  film.whole.title = fmt::format("{} dives that follow a song, found with seed {}.", count, seed);
  film.whole.shot.video.duration = to_digits(duration, 8);
  film.whole.shot.video.fade.out = style.music_fit->closing_fade(duration);
  for (int i = 0; i < count; ++i) {
    const auto number = static_cast<std::size_t>(i);
    const double end = i + 1 < count ? starts[number + 1] + dissolve_at(music, starts[number + 1]) : duration;
    MusicFit own_fit = *style.music_fit;
    own_fit.music.start += starts[number];
    DiveStyle own = style;
    own.duration = end - starts[number];
    // The even shots pass figures, and the director colours those. The others show off the looks.
    if (style.look == nullptr && i % 2 != 0) own.look = order[number / 2 % order.size()];
    own.music_fit = &own_fit;
    const Formula iterated = formula.value_or(formula_of_shot(i, first_formula));
    if (style.colour_seed) own.colour_seed = *style.colour_seed + number;
    const DiveRequest request{depth_for(own, iterated), seed + number, std::nullopt, iterated};
    film.shots.push_back(shot_of_dive(found_dive(request, own, control), own, control));
    film.shots.back().shot.dissolve = i > 0 ? dissolve_at(music, starts[number]) : 0;
  }
  return film;
}

}  // namespace mandelreel
