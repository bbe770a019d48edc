#include "director/compose/opening.h"

#include <fmt/format.h>

#include "base/text.h"
#include "fractal/formula/named_steps.h"
#include "scene/format/formula_value.h"
#include "scene/format/portable_text.h"
#include "scene/format/reader.h"
#include "scene/format/written_value.h"

namespace mandelreel {

namespace {

std::string fractal_section(const Location& place) {
  const Formula& formula = place.formula;
  std::string text = "fractal:\n";
  if (const auto* written = formula.as<Written>()) {
    const std::string& name = written->formula->name;
    return text +
           (name.empty()
                ? fmt::format("  formula: {}\n", formula_text(formula)) + written_lines(*written) +
                      (formula.is_julia() ? fmt::format("  julia: true\n  constant: {}\n", point_text(formula.constant))
                                          : "")
                : fmt::format("  formula: {}\n", name));
  }
  if (formula.as<Folded>() != nullptr) text += fmt::format("  formula: {}\n", formula_text(formula));
  if (formula.is_julia())
    text += fmt::format("  {}\n  constant: {}\n", formula.as<Folded>() != nullptr ? "julia: true" : "formula: julia",
                        point_text(formula.constant));
  if (formula.power() != 2) text += fmt::format("  power: {}\n", formula.power());
  text += "  iterations: auto\n";
  return place.iterations == 0 ? text : text + fmt::format("  least_iterations: {}\n", place.iterations);
}

std::string colouring_section(const Location& place, const Look* look, std::string_view palette) {
  if (look != nullptr) return "colouring:\n" + look_line(*look);
  if (!place.colouring.empty()) return colouring_section_from(place.colouring);
  if (!place.palette)
    return fmt::format("colouring:\n  palette: {:10}# 'mandelreel palettes' lists the others\n", palette);
  std::string text =
      fmt::format("colouring:\n  palette: {}\n  blend: {}\n", palette_text(*place.palette, "            "),
                  words(blend_choices)[static_cast<std::size_t>(place.palette->blend) + 1]);
  if (place.curve != Curve::linear && place.cycle)
    text += fmt::format("  curve: {}\n", word_for(curve_names, place.curve));
  if (place.cycle)
    text += fmt::format("  cycle: {:.10g}      # as saved; auto suits every depth of the dive\n", *place.cycle);
  if (place.offset != 0) text += fmt::format("  offset: {:.10g}\n", place.offset);
  if (const std::optional<Style>& style = place.style) {
    text += fmt::format("  method: {}\n  outline: {}\n  relief: {}\n  light: {}\n",
                        word_for(method_names, style->method), style->outline, style->relief, style->light);
  }
  return place.interior ? text + fmt::format("  interior: \"{}\"\n", hex_colour(*place.interior)) : text;
}

}  // namespace

std::string terrain_lines(bool terrain) {
  return terrain ? "  terrain: cliffs    # or ridges, terraces\n  height: 1\n  shadows: 0.7\n  fog: 0.5\n" : "";
}

std::string look_line(const Look& look) {
  return fmt::format("  look: {0}      # 'mandelreel looks {0}' prints its keys, and any written here win\n",
                     look.name);
}

std::string centre_lines(const Point& centre) {
  const std::string pair = point_text(centre);
  return pair.size() < 100
             ? fmt::format("    centre: {}\n", pair)
             : fmt::format("    centre:\n      re: {}\n      im: {}\n", centre.re.text(), centre.im.text());
}

Point opening_centre(const Formula& formula) {
  return formula.as<Power>() != nullptr && formula.power() != 2 ? Point{} : home_of(formula);
}

std::string film_head(std::string_view title, double duration, const DiveStyle& style) {
  std::string text =
      fmt::format("# {}\nversion: 1\nvideo:\n  size: {}\n  duration: {:.8g}\n", title,
                  style.size ? fmt::format("{}x{}", style.size->width, style.size->height) : "720p", duration);
  const MusicFit* music_fit = style.music_fit;
  if (music_fit != nullptr)
    text += music_fit->music.start > 0 ? fmt::format("  audio: {{file: {}, start: {}}}\n", yaml_quoted(music_fit->file),
                                                     music_fit->music.start)
                                       : fmt::format("  audio: {}\n", yaml_quoted(music_fit->file));
  return text;
}

std::string scene_head(const Location& place, std::string_view title, double duration, const DiveStyle& style,
                       std::string_view palette) {
  std::string text =
      style.is_shot ? fmt::format("# {}\nduration: {:.8g}\n", title, duration) : film_head(title, duration, style);
  if (place.flip)
    text += std::string(style.is_shot ? "" : "  ") + "flip: true         # the imaginary axis points down\n";
  return text + fractal_section(place) + colouring_section(place, style.look, palette) + terrain_lines(style.terrain) +
         (style.music_fit != nullptr && !style.is_shot ? style.music_fit->text() : "");
}

}  // namespace mandelreel
