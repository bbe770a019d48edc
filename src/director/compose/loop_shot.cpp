#include "director/compose/loop_shot.h"

#include <fmt/format.h>
#include <yaml-cpp/yaml.h>

#include "base/text.h"
#include "director/compose/opening.h"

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
      case Method::count: return colours.pace * loop.repeats * loop.point.period / loop.cycle;
      case Method::distance: return colours.pace * std::log2(loop.factor) / loop.cycle;
      case Method::slope: return std::max(1.0, std::round(colours.pace)) * -loop.rotation / 360;
      case Method::angle:
      case Method::trap: return 0;
      default:
        throw InputError({"--look"}, "this look's stripes would jump where the loop repeats; choose another look");
    }
  };
  const double offset = -std::remainder(turns_gained(), 1.0);
  return std::abs(offset) < 1e-9 ? 0 : offset;
}

/// The YAML lines of the last keyframe's palette offsets, for the base colouring and any layer that needs one.
std::string closing_lines(const EndlessZoom& loop, const Look* look) {
  if (look == nullptr) return fmt::format("    offset: {:.12g}\n", loop.offset);
  const Colouring colouring = look->colouring();
  const std::string text = fmt::format("    offset: {:.12g}\n", closing_offset(colouring, loop));
  const YAML::Node layers = YAML::Load(std::string(look->keys))["layers"];
  std::string lines;
  bool any_moves = false;
  for (std::size_t i = 0; i < colouring.layers.size(); ++i) {
    const ColourMapSpec& colours = colouring.layers[i].colour_map;
    YAML::Node layer = layers[i];
    if (const double offset = closing_offset(colours, loop); offset != 0) {
      layer["offset"] = fmt::format("{:.12g}", colours.offset + offset);
      any_moves = true;
    }
    layer.SetStyle(YAML::EmitterStyle::Flow);
    lines += "      - " + YAML::Dump(layer) + '\n';
  }
  return any_moves ? text + "    layers:\n" + lines : text;
}

/// The run of whole bars whose length is nearest to `seconds`. Unless `music.start` is set, the run begins at the
/// song's most energetic section if there is room.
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
  return {*first, *std::ranges::min_element(first + 1, bars.end(), {},
                                            [&](double bar) { return std::abs(bar - *first - seconds); })};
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

/// A brightness that follows the beat is the only drive that ends where it began.
std::string loop_music_lines(MusicFit fit) {
  std::erase_if(fit.music.drives, [](const Drive& each) { return each.drive != DriveTarget::brightness; });
  return fit.text();
}

}  // namespace

std::string loop_scene(const EndlessZoom& loop, const DiveStyle& style, const Control& control) {
  double seconds = style.duration.value_or(std::ceil(std::max(std::log2(loop.factor) / loop_doublings_per_second,
                                                              std::abs(loop.rotation) / loop_degrees_per_second) *
                                                     5) /
                                           5);
  std::string video = style.size ? fmt::format("  size: {}x{}\n", style.size->width, style.size->height) : "";
  double fps = loop_fps;
  if (style.music_fit != nullptr) {
    const TimeSpan bars = whole_bars(style.music_fit->music, seconds);
    const double length = steady_length(style.music_fit->music.song->bars(), bars);
    if (style.duration && std::abs(length - seconds) > 0.05)
      control.notify(fmt::format("the loop lasts {:.2f} s, which is a whole number of bars", length));
    fps = rate_that_fits(length);
    seconds = std::round(length * fps) / fps;
    video += fmt::format("  audio: {{file: {}, start: {:.3f}}}\n", yaml_quoted(style.music_fit->file), bars.from);
  }
  const FloatExp end = loop.start.zoom * loop.factor;
  return fmt::format(
      R"(# An endless zoom, around a Misiurewicz point of preperiod {} and period {}.
# The last keyframe is {} of its repeats deeper than the first, and looks the same.
# Change the palette{} freely. Keep the rest, or the loop will jump.
version: 1
video:
  fps: {:.5g}
  loop: wrap
{}colouring:
{}  cycle: {:.12g}
{}keyframes:
  - time: 0
{}    zoom: {}
  - time: {:g}
    zoom: {}
    rotation: {:.10g}
{})",
      loop.point.preperiod, loop.point.period, loop.repeats,
      style.music_fit != nullptr ? " or the size" : ", the size or the time", fps, video,
      (style.look != nullptr ? look_line(*style.look) : "  palette: dusk\n") + terrain_lines(style.terrain), loop.cycle,
      style.music_fit != nullptr ? loop_music_lines(*style.music_fit) : "",
      centre_lines(loop.start.centre.rounded_for(FloatExp(1) / end)) +
          (style.terrain ? fmt::format("    tilt: {}\n", cruising_tilt) : ""),
      zoom_text(loop.start.zoom), seconds, zoom_text(end, 12), loop.rotation, closing_lines(loop, style.look));
}

}  // namespace mandelreel
