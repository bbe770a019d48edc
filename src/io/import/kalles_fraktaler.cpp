// Kalles Fraktaler's locations (.kfr) and palettes (.kfp), which share one format.

#include <fmt/format.h>

#include "base/text.h"
#include "io/import/kalles_formulas.h"
#include "io/import/kalles_types.h"
#include "io/import/location.h"
#include "io/import/palette_files.h"

namespace mandelreel {
namespace {

constexpr double table_length = 1024;
constexpr std::array<std::pair<int, Curve>, 7> colour_methods{{{0, Curve::linear},
                                                               {1, Curve::square_root},
                                                               {2, Curve::cube_root},
                                                               {3, Curve::log},
                                                               {9, Curve::log_log},
                                                               {10, Curve::arctangent},
                                                               {11, Curve::fourth_root}}};

Entries entries_of(std::string_view text, const std::string& file) {
  Entries entries(file);
  int number = 0;
  for (const std::string_view line : split(text, '\n')) {
    ++number;
    const std::size_t colon = line.find(':');
    if (colon != std::string_view::npos)
      entries.add(lower(trim(line.substr(0, colon))), trim(line.substr(colon + 1)), number);
  }
  return entries;
}

std::vector<Srgb> parse_colours(std::string_view text) {
  const std::vector<std::string_view> numbers = words(text, ", \t");
  if (numbers.empty() || numbers.size() % 3 != 0 || numbers.size() > 3 * Palette::max_stops) {
    throw ValueError("the colours are not whole blue, green, red triples; save the file again from Kalles Fraktaler");
  }
  std::vector<Srgb> colours;
  const auto level = [&](std::size_t i) { return parse_number(numbers[i], 0, 255); };
  for (std::size_t i = 0; i < numbers.size(); i += 3)
    colours.push_back(srgb_bytes(level(i + 2), level(i + 1), level(i)));
  return colours;
}

Palette palette_of(const Entries& entries) {
  return Palette::evenly(entries.read("colors", parse_colours), Blend::rgb);
}

bool is_set(const Entries& entries, const char* key) { return entries.number(key, "0") != 0; }

void note_effects(const Entries& entries, const std::string& file, std::vector<std::string>& warnings) {
  const auto warn = [&](const char* what) {
    warnings.push_back(fmt::format("{}: {} cannot be reproduced; its plain palette is used", file, what));
  };
  if (is_set(entries, "useopengl") || (entries.find("glsl") != nullptr && entries.find("useopengl") == nullptr))
    warn("its shader colouring (GLSL)");
  if (is_set(entries, "multicolor")) warn("its infinite waves (MultiColor)");
  if (is_set(entries, "textureenabled")) warn("its texture");
}

void read_axes(const Entries& entries, Location& location) {
  if (entries.find("rotateangle") == nullptr &&
      (entries.find("rotate") != nullptr || entries.find("ratio") != nullptr)) {
    // Before version 2.15.1, `rotate` is in radians the other way, and the width is 360 / `ratio` times the usual.
    const Matrix turned = Matrix::of(turn(-entries.number("rotate", "0", -1e7, 1e7) * 180 / std::numbers::pi));
    entries.read(
        "ratio",
        [&](std::string_view ratio) {
          location.set_axes(turned * Matrix{{360 / parse_number(ratio, -1e18, 1e18), 0}, {0, 1}});
        },
        "360");
    return;
  }
  location.rotation = entries.number("rotateangle", "0", -1e9, 1e9);
  location.flip = !is_set(entries, "imagpointsup");
  const double angle = entries.number("stretchangle", "0", -1e9, 1e9);
  location.stretch = entries.read(
      "stretchamount",
      [&](std::string_view doublings) {
        return covering_more(std::exp2(parse_number(doublings, -1e3, 1e3)), location.flip ? angle : -angle);
      },
      "0");
}

/// The iterations by which Kalles Fraktaler's smooth count exceeds ours. Since its version 2.15.1 that depends on the
/// escape radius.
double count_lead(const Entries& entries, const Formula& formula) {
  if (entries.number("version", "0") < 2'150'100 || formula.as<Written>() != nullptr) return -1;
  return std::log(std::log(kalles_bailout(entries))) / std::log(formula.mean_power()) - 1;
}

void read_colouring(const Entries& entries, const std::string& file, Location& location) {
  if (const auto* whole = entries.find("mandelreelcolouring")) location.colouring = trim(whole->value);
  if (entries.find("colors") == nullptr) return;
  location.palette = palette_of(entries);
  // Our own pictures sample their palette densely, and blend it linearly.
  if (entries.find("mandelreelmethod") == nullptr) location.palette->blend = Blend::cosine;
  for (const auto& [key, what] : {std::pair{"slopes", "slopes are drawn as relief"},
                                  {"colorphasestrength", "phase colouring is left out"},
                                  {"flat", "flat bands are drawn smooth"}}) {
    if (is_set(entries, key)) location.colour_warnings.push_back(fmt::format("{}: its {}", file, what));
  }
  if (entries.find("interiorcolor") != nullptr)
    location.interior = entries.read("interiorcolor", parse_colours).front();
  note_effects(entries, file, location.colour_warnings);
  if (entries.find("mandelreelmethod") != nullptr) {
    const auto last_method = static_cast<double>(words(method_names).size() - 1);
    location.style = {static_cast<Method>(entries.whole("mandelreelmethod", "0", 0, last_method)),
                      entries.number("mandelreeloutline", "0", 0, 1), entries.number("mandelreelrelief", "0", 0, 1),
                      entries.number("mandelreellight", "0", -1e9, 1e9)};
  }
  if (is_set(entries, "mandelreelautocycle")) {
    location.offset = entries.number("coloroffset", "0", -1e9, 1e9) / table_length;
    return;
  }
  const double divisor = entries.number("iterdiv", "1");
  const auto* method =
      std::ranges::find(colour_methods, entries.number("colormethod", "0"), &std::pair<int, Curve>::first);
  if (method == colour_methods.end() || divisor < 1e-6 || divisor > 1e9) {
    location.colour_warnings.push_back(file +
                                       ": its colour method cannot be reproduced; its palette is spread automatically");
    return;
  }
  location.curve = method->second;
  location.cycle = table_length * divisor;
  location.offset = entries.number("coloroffset", "0", -1e9, 1e9) / table_length;
  if (!location.style && location.curve == Curve::linear)
    location.offset += count_lead(entries, location.formula) / *location.cycle;
}

std::string format_colour(const Srgb& colour) {
  return fmt::format("{},{},{},", std::lround(colour.z * 255), std::lround(colour.y * 255),
                     std::lround(colour.x * 255));
}

}  // namespace

Location parse_kfr(std::string_view text, const std::string& file) {
  const Entries entries = entries_of(text, file);
  Location location;
  location.centre = {entries.read("re", parse_coordinate), entries.read("im", parse_coordinate)};
  location.zoom = entries.read("zoom", parse_zoom);
  location.iterations = entries.whole("iterations", "0");
  read_axes(entries, location);
  location.formula = kfr_formula(entries);
  if (is_set(entries, "exponentialmap"))
    location.warnings.push_back(file + ": its exponential map is shown as an ordinary view");
  read_colouring(entries, file, location);
  return location;
}

Palette parse_kfp(std::string_view text, const PaletteSource& source) {
  const Entries entries = entries_of(text, source.file);
  note_effects(entries, source.file, source.warnings);
  return palette_of(entries);
}

std::string format_kfr(const Location& location) {
  std::string text = fmt::format("Re: {}\nIm: {}\nZoom: {}\nIterations: {}\n{}RotateAngle: {}\nImagPointsUp: {}\n",
                                 location.centre.re.text(), location.centre.im.text(),
                                 replace_all(location.zoom.scientific(), "e", "E"), location.iterations,
                                 kfr_formula_lines(location.formula), location.rotation, location.flip ? 0 : 1);
  if (const Stretch& stretch = location.stretch; !stretch.is_none())
    text += fmt::format("StretchAngle: {}\nStretchAmount: {}\n", location.flip ? stretch.angle : -stretch.angle,
                        -std::log2(stretch.factor) / 2);
  if (!location.palette) return text;
  if (const std::optional<Style>& style = location.style) {
    text +=
        fmt::format("MandelreelMethod: {}\nMandelreelOutline: {:g}\nMandelreelRelief: {:g}\nMandelreelLight: {:g}\n",
                    static_cast<int>(style->method), style->outline, style->relief, style->light);
  }
  if (!location.colouring.empty()) text += "MandelreelColouring: " + location.colouring + '\n';
  if (!location.cycle) text += "MandelreelAutoCycle: 1\n";
  // With no version, a count is read as one behind ours.
  const double offset =
      location.offset +
      (location.style || !location.cycle || location.curve != Curve::linear ? 0 : 1 / *location.cycle);
  constexpr int colours = 64;
  text += "Colors: ";
  for (int i = 0; i < colours; ++i)
    text += format_colour(to_srgb(location.palette->at(static_cast<double>(i) / colours)));
  return text + fmt::format("\nInteriorColor: {}\nSmooth: 1\nColorMethod: {}\nIterDiv: {:f}\nColorOffset: {}\n",
                            format_colour(location.interior.value_or(Srgb{})),
                            std::ranges::find(colour_methods, location.curve, &std::pair<int, Curve>::second)->first,
                            location.cycle.value_or(table_length) / table_length,
                            std::lround((offset - std::floor(offset)) * table_length));
}

}  // namespace mandelreel
