#include "director/scene_text.h"

#include <fmt/format.h>

#include "base/text.h"
#include "fractal/formula/named_steps.h"
#include "scene/format/formula_value.h"
#include "scene/format/portable_text.h"

namespace mandelreel {
namespace {

constexpr double dive_doublings_per_second = 1.5;
/// The last doublings go at half the speed, so that the destination can be taken in.
constexpr double landing_doublings = 4;
constexpr double final_hold = 2;
constexpr double longest_travel = 36'000;
constexpr double loop_doublings_per_second = 0.55;
constexpr int loop_fps = 25;

/// Long coordinates get a line each.
std::string centre_lines(const Point& centre) {
  const std::string pair = point_text(centre);
  return pair.size() < 100
             ? fmt::format("    centre: {}\n", pair)
             : fmt::format("    centre:\n      re: {}\n      im: {}\n", centre.re.text(), centre.im.text());
}

std::string fractal_section(const Location& place) {
  const Formula& formula = place.formula;
  std::string text = "fractal:\n";
  if (formula.is_stepped()) text += fmt::format("  formula: {}\n", formula_text(formula));
  if (formula.is_julia())
    text += fmt::format("  {}\n  constant: {}\n", formula.is_stepped() ? "julia: true" : "formula: julia",
                        point_text(formula.constant));
  if (formula.power != 2) text += fmt::format("  power: {}\n", formula.power);
  text += "  iterations: auto\n";
  return place.iterations == 0 ? text : text + fmt::format("  least_iterations: {}\n", place.iterations);
}

std::string look_line(const Look& look) {
  return fmt::format("  look: {0}      # 'mandelreel looks {0}' prints its keys, and any written here win\n",
                     look.name);
}

std::string colouring_section(const Location& place, const Look* look) {
  if (look != nullptr) return "colouring:\n" + look_line(*look);
  if (!place.colouring.empty()) return colouring_section_from(place.colouring);
  if (!place.palette) return "colouring:\n  palette: dusk      # 'mandelreel palettes' lists the others\n";
  std::string text =
      fmt::format("colouring:\n  palette: {}\n  blend: {}\n", palette_text(*place.palette, "            "),
                  words(blend_choices)[static_cast<std::size_t>(place.palette->blend) + 1]);
  if (place.curve != Curve::linear && place.cycle)
    text += fmt::format("  curve: {}\n", words(curve_names)[static_cast<std::size_t>(place.curve)]);
  if (place.cycle)
    text += fmt::format("  cycle: {:.10g}      # as saved; auto suits every depth of the dive\n", *place.cycle);
  if (place.offset != 0) text += fmt::format("  offset: {:.10g}\n", place.offset);
  if (const std::optional<Style>& style = place.style) {
    text += fmt::format("  method: {}\n  outline: {}\n  relief: {}\n  light: {}\n",
                        words(method_names)[static_cast<std::size_t>(style->method)], style->outline, style->relief,
                        style->light);
  }
  return place.interior ? text + fmt::format("  interior: \"{}\"\n", hex_colour(*place.interior)) : text;
}

/// The cruise of a dive, between the keyframes at which it has centred and starts to land.
struct Cruise {
  TimeSpan time;
  double first_doublings;
  double last_doublings;
  double rotation;
};

/// Two keyframes on the camera's way for each change in the song, between which the colours change.
std::string section_keys(const Music& music, const Cruise& cruise, bool keeps_palette) {
  constexpr double lead = 0.2;
  constexpr double fade = 1;
  constexpr std::array palettes{"ember", "ice", "orchid", "aurora", "copper", "dusk"};
  const auto key = [&](double time) {
    const double share = (music.clock(time) - music.clock(cruise.time.from)) /
                         (music.clock(cruise.time.to) - music.clock(cruise.time.from));
    return fmt::format("  - {{time: {:.2f}, zoom: {}{}", time,
                       zoom_text(floatexp_exp2(std::lerp(cruise.first_doublings, cruise.last_doublings, share)), 4),
                       cruise.rotation != 0 ? fmt::format(", rotation: {:.2f}", cruise.rotation * share) : "");
  };
  std::string text;
  std::size_t count = 0;
  for (const double change : music.song->changes()) {
    if (change - lead < cruise.time.from + 0.1 || change + fade > cruise.time.to - 0.1) continue;
    const std::string colours = keeps_palette ? fmt::format("offset: {:.2f}", 0.4 * static_cast<double>(count + 1))
                                              : fmt::format("palette: {}", palettes[count % palettes.size()]);
    text += key(change - lead) + "}\n" + key(change + fade - lead) + ", " + colours + "}   # the song changes\n";
    ++count;
  }
  return text;
}

}  // namespace

std::string starter_scene(const Look* look) {
  const std::string colours =
      look != nullptr
          ? look_line(*look)
          : "  palette: dusk      # 'mandelreel palettes' lists the others; or [navy, white, \"#ff8000\"]\n";
  return R"(# A Mandelreel scene. Only 'keyframes' is required.
#   mandelreel preview scene.yaml     a contact sheet, in seconds
#   mandelreel render scene.yaml      the video
version: 1
video:
  size: 720p         # or 1920x1080, 360p, 1080p, 4k, square, vertical
  fps: 30
  quality: standard  # draft, standard, high, master
colouring:
)" + colours +
         R"(keyframes:
  - time: 0          # seconds
    centre: [-0.5, 0]
    zoom: 1          # the picture is 4 / zoom units high
  - time: 20
    # Every digit is kept. A zoom of 1e10 needs about 13 of them.
    centre: [-0.743643887037158704752, 0.131825904205311970493]
    zoom: 1e10
    # rotation: 90   # degrees anticlockwise
    # palette: ice   # colours change between keyframes too
)";
}

std::string dive_scene(const Location& place, std::string_view title, const DiveStyle& style) {
  const auto& [duration, look, unskews, music_fit] = style;
  const double doublings = std::abs(log2(place.zoom.float_exp()));
  const bool lands = log2(place.zoom.float_exp()) > 3 * landing_doublings;
  const double travel =
      std::clamp((doublings + (lands ? landing_doublings : 0)) / dive_doublings_per_second, 3.0, longest_travel);
  const double total = duration.value_or(std::ceil(travel) + final_hold);
  const double arrival = total - std::min(music_fit != nullptr ? final_hold / 4 : final_hold, total / 8);
  const bool multibrot = !place.formula.is_stepped() && place.formula.power != 2;

  std::string text = fmt::format("# {}\nversion: 1\nvideo:\n  size: 720p\n  duration: {:.8g}\n", title, total);
  if (music_fit != nullptr) text += fmt::format("  audio: {}\n", yaml_quoted(music_fit->file));
  if (place.flip) text += "  flip: true         # the imaginary axis points down\n";
  text += fractal_section(place) + colouring_section(place, look) + (music_fit != nullptr ? music_fit->text() : "");
  text += fmt::format("keyframes:\n  - time: 0\n    centre: {}\n    zoom: 1\n",
                      point_text(multibrot ? Point{} : home_of(place.formula)));
  if (unskews || !place.stretch.is_none()) text += "    stretch: auto    # undoes the set's own skew\n";
  const std::string rotation = place.rotation != 0 ? fmt::format("    rotation: {}\n", place.rotation) : "";
  if (!unskews) text += rotation;
  const auto key = [&](double time) { return fmt::format("  - time: {:.8g}\n", std::round(time * 1e4) / 1e4); };
  if (lands) {
    // The camera centres on the place early, or it would stay off to one side the whole way down.
    const double length = doublings + landing_doublings;
    const Cruise cruise{{arrival * landing_doublings / length, arrival * (doublings - landing_doublings) / length},
                        landing_doublings,
                        doublings - landing_doublings,
                        unskews ? place.rotation : 0};
    text += key(cruise.time.from) + centre_lines(place.centre) +
            fmt::format("    zoom: {}\n", std::exp2(landing_doublings));
    if (music_fit != nullptr) text += section_keys(music_fit->music, cruise, look != nullptr || place.palette);
    text += key(cruise.time.to) +
            fmt::format("    zoom: {}\n", zoom_text(place.zoom.float_exp() * std::exp2(-landing_doublings), 3)) +
            (unskews ? rotation : "");
  }
  text += key(arrival) + (lands ? "" : centre_lines(place.centre) + (unskews ? rotation : ""));
  text += fmt::format("    zoom: {}\n", zoom_text(place.zoom));
  return place.stretch.is_none() ? text : text + fmt::format("    stretch: {}\n", stretch_text(place.stretch));
}

std::string found_dive_scene(const DiveRequest& request, DiveStyle style, const Control& control) {
  const auto [view, flip] = find_dive(request, control);
  style.unskews = !request.formula.is_analytic();
  return dive_scene({view.centre, Decimal(view.zoom, 3), view.rotation, flip, request.formula},
                    fmt::format("A dive to a small copy of the set, found with seed {}.", request.seed), style);
}

std::string loop_scene(const EndlessZoom& loop, std::optional<double> duration) {
  const double seconds = duration.value_or(
      std::ceil(std::max(std::log2(loop.factor) / loop_doublings_per_second, std::abs(loop.rotation) / 40) * 5) / 5);
  const FloatExp end = loop.start.zoom * loop.factor;
  return fmt::format(R"(# An endless zoom, around a Misiurewicz point of preperiod {} and period {}.
# The last keyframe is {} of its repeats deeper than the first, and looks the same.
# Change the palette, the size or the time freely. Keep the rest, or the loop will jump.
version: 1
video:
  fps: {}
  loop: wrap
colouring:
  palette: dusk
  cycle: {:.12g}
keyframes:
  - time: 0
{}    zoom: {}
  - time: {:g}
    zoom: {}
    rotation: {:.10g}
    offset: {:.12g}
)",
                     loop.point.preperiod, loop.point.period, loop.repeats, loop_fps, loop.cycle,
                     centre_lines(loop.start.centre.rounded_for(FloatExp(1) / end)), zoom_text(loop.start.zoom),
                     seconds, zoom_text(end, 12), loop.rotation, loop.offset);
}

}  // namespace mandelreel
