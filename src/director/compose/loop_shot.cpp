#include "director/compose/loop_shot.h"

#include <fmt/format.h>

#include "director/common/rounding.h"
#include "director/compose/opening.h"
#include "scene/format/reader.h"

namespace mandelreel {

namespace {

constexpr double loop_doublings_per_second = 0.55;
constexpr double loop_degrees_per_second = 40;
constexpr int loop_fps = 25;

/// The change of palette offset, in turns, that gives the loop's end the colours of its start.
double closing_offset(const ColourMapSpec& colours, const EndlessZoom& loop) {
  const auto turns_gained = [&]() -> double {
    switch (colours.method) {
      case Method::smooth:
      case Method::figure:
      case Method::count: return colours.pace * loop.repeats * loop.point.period / loop.cycle;
      case Method::distance: return colours.pace * std::log2(loop.factor) / loop.cycle;
      case Method::slope: return std::max(1.0, std::round(colours.pace)) * -loop.rotation / 360;
      case Method::angle:
      case Method::rank:
      case Method::trap: return 0;
      default:
        throw InputError({"--look"},
                         fmt::format("this look's {} would jump where the loop repeats; choose another look",
                                     colours.method == Method::stripes ? "stripes" : "colouring method"));
    }
  };
  const double offset = -std::remainder(turns_gained(), 1.0);
  return std::abs(offset) < 1e-9 ? 0 : offset;
}

/// Shifts the palettes of the loop's last keyframe, so that it has the colours of the first.
void close_colours(Colouring& colouring, const EndlessZoom& loop, const Look* look) {
  colouring.offset =
      to_digits(colouring.offset + (look != nullptr ? closing_offset(colouring, loop) : loop.offset), 12);
  for (ColourLayer& layer : colouring.layers) {
    if (layer.own_cycle)
      throw InputError({"--look"},
                       "a layer with a cycle of its own would jump where the loop repeats; remove its cycle");
    ColourMapSpec& colours = layer.colour_map;
    colours.offset = to_digits(colours.offset + closing_offset(colours, loop), 12);
  }
}

/// The run of 1, 2, 4 or more bars whose length is nearest to `seconds`. Unless `music.start` is set, the run begins at
/// the song's most energetic section if there is room.
TimeSpan whole_bars(const Music& music, double seconds) {
  const std::vector<double>& bars = music.song->bars();
  const auto from = [&](double time) { return std::ranges::lower_bound(bars, time - 0.05); };
  auto first = from(music.start);
  if (bars.end() - first < 2)
    throw InputError({"--audio"},
                     "a loop lasts a whole number of bars, and none were found there; choose a song with a beat, or an "
                     "earlier --start");
  if (music.start == 0 && !music.song->sections().empty()) {
    const double liveliest = std::ranges::max(music.song->sections(), {}, &SongSection::energy).time;
    if (liveliest + seconds < bars.back()) first = std::min(from(liveliest), bars.end() - 2);
  }
  const auto misfit = [&](std::ptrdiff_t count) { return std::abs(std::log((first[count] - *first) / seconds)); };
  std::ptrdiff_t count = 1;
  while (2 * count < bars.end() - first && misfit(2 * count) < misfit(count)) count *= 2;
  return {*first, first[count]};
}

/// How long some whole bars last, in seconds. A bar is found to within a few milliseconds, which would be heard at each
/// seam, so where the tempo is steady this is measured over the bars around them too.
double steady_length(const std::vector<double>& bars, TimeSpan span) {
  constexpr std::ptrdiff_t most_neighbours = 16;
  constexpr double steady_within = 0.012;
  const auto first = std::ranges::lower_bound(bars, span.from);
  const auto last = std::ranges::lower_bound(bars, span.to);
  for (std::ptrdiff_t neighbours = most_neighbours; neighbours > 0; neighbours /= 2) {
    const std::span<const double> run(first - std::min(neighbours, first - bars.begin()),
                                      last + std::min(neighbours + 1, bars.end() - last));
    const double bar = (run.back() - run.front()) / static_cast<double>(run.size() - 1);
    const auto on_time = [&](const double& time) {
      return std::abs(time - run.front() - bar * static_cast<double>(&time - run.data())) < steady_within;
    };
    if (std::ranges::all_of(run, on_time)) return bar * static_cast<double>(last - first);
  }
  return span.to - span.from;
}

/// A frame rate at which a whole number of frames last `seconds`, to within a millisecond. Usual rates are preferred.
double rate_that_fits(double seconds) {
  for (const double fps : {1.0 * loop_fps, 24.0, 30.0}) {
    if (std::abs(std::round(seconds * fps) / fps - seconds) < 1e-3) return fps;
  }
  return std::round(seconds * loop_fps) / seconds;
}

/// Makes a loop of about `seconds` last a whole number of its song's bars, and returns its length in seconds.
double fit_to_bars(Shot& shot, double seconds, const DiveStyle& style, const Control& control) {
  const TimeSpan bars = whole_bars(shot.music, seconds);
  const double length = steady_length(shot.music.song->bars(), bars);
  if (style.duration && std::abs(length - seconds) > 0.05)
    control.notify(fmt::format("the loop lasts {:.2f} s, which is a power of two of bars", length));
  const double fps = rate_that_fits(length);
  shot.video.fps = parse_frame_rate(fmt::format("{:.5g}", fps));
  shot.music.start = to_places(bars.from, 3);
  shot.video.audio = Soundtrack{style.music_fit->file, shot.music.start};
  // A brightness that follows the beat is the only drive that ends where it began.
  std::erase_if(shot.music.drives, [](const Drive& each) { return each.drive != DriveTarget::brightness; });
  return std::round(length * fps) / fps;
}

}  // namespace

CommentedShot loop_shot(const EndlessZoom& loop, const DiveStyle& style, const Control& control) {
  const double doublings = std::log2(loop.factor);
  const double usual =
      std::max(doublings / loop_doublings_per_second, std::abs(loop.rotation) / loop_degrees_per_second) /
      pace_of(style.mood);
  double seconds = style.duration.value_or(std::ceil((style.speed ? doublings / *style.speed : usual) * 5) / 5);
  CommentedShot scene = opening_shot({.formula = loop.formula}, style);
  scene.title = fmt::format(
      "An endless zoom, around a Misiurewicz point of preperiod {} and period {}.\n"
      "The last keyframe is {} of its repeats deeper than the first, and looks the same.\n"
      "Change the palette{} freely. Keep the rest, or the loop will jump.",
      loop.point.preperiod, loop.point.period, loop.repeats,
      style.music_fit != nullptr ? " or the size" : ", the size or the time");
  scene.remarks.erase("iterations");
  scene.remarks["fps"] = "";
  Shot& shot = scene.shot;
  if (!style.size) {
    // With no size in the scene, a GIF gets a small one.
    scene.remarks.erase("size");
    shot.video.size = default_shot().video.size;
  }
  shot.video.fps = {loop_fps};
  shot.video.loop = Loop::wrap;
  if (style.music_fit != nullptr) seconds = fit_to_bars(shot, seconds, style, control);

  const FloatExp end = loop.start.zoom * loop.factor;
  Keyframe& first = shot.keyframes.front();
  first = first.followed_at(0, Decimal(loop.start.zoom, 15));
  first.view.centre = loop.start.centre.rounded_for(FloatExp(1) / end);
  first.tilt = style.terrain ? cruising_tilt : 0;
  if (first.colouring.cycle != Cycle{})
    control.notify("the loop needs a cycle of its own, so the look's cycle and any curve are not used");
  first.colouring.curve = Curve::linear;
  first.colouring.cycle = {Cycle::Kind::fixed, to_digits(loop.cycle, 12)};
  Keyframe& last = append_keyframe(shot, to_digits(seconds, 6), Decimal(end, 12));
  last.view.rotation = to_digits(loop.rotation, 10);
  close_colours(last.colouring, loop, style.look);
  return scene;
}

}  // namespace mandelreel
