// Turns an entry of a Fractint .par file into a `Location`.

#include <fmt/format.h>

#include <map>

#include "base/errors.h"
#include "base/text.h"
#include "io/import/fractint_par.h"
#include "io/import/numbers.h"
#include "io/import/palette_files.h"
#include "io/import/step_builder.h"

namespace mandelreel {
namespace {

/// An entry's `key=value` settings. Of several with the same key, the last counts.
class EntryCommands {
 public:
  explicit EntryCommands(std::string_view body) {
    for (const std::string_view word : words(body)) {
      const std::size_t equals = word.find('=');
      const std::string key = lower(word.substr(0, equals));
      const std::string_view value = equals == std::string_view::npos ? "" : word.substr(equals + 1);
      if (key == "reset") values_.clear();
      if (!value.empty() && (key == "corners" || key == "center-mag"))
        values_.erase(key == "corners" ? "center-mag" : "corners");
      if (!value.empty()) values_[key] = key == "colors" ? std::string(value) : lower(value);
    }
  }

  [[nodiscard]] std::string_view text(const std::string& key, std::string_view usual = "") const {
    const auto found = values_.find(key);
    return found != values_.end() ? found->second : usual;
  }

  /// A key's numbers, which slashes separate. There are at least `count`, with 0 for those left out.
  [[nodiscard]] std::vector<Decimal> numbers(const std::string& key, std::string_view usual, std::size_t count) const {
    std::vector<Decimal> all;
    for (const std::string_view field : split(text(key, usual), '/'))
      all.push_back(field.empty() ? Decimal() : parse_decimal(field));
    all.resize(std::max(all.size(), count));
    return all;
  }

 private:
  std::map<std::string, std::string> values_;
};

struct Type {
  std::string_view name;
  Family family;
  int power;  ///< The formula's power, or 0 if the third parameter gives it.
  std::string_view parameters;
  std::string_view corners = "-2/2/-1.5/1.5";
};

constexpr std::array<Type, 7> types{{
    {"mandel", Family::mandelbrot, 2, "0/0", "-2.5/1.5/-1.5/1.5"},
    {"julia", Family::julia, 2, "0.3/0.6"},
    {"mandel4", Family::mandelbrot, 4, "0/0"},
    {"julia4", Family::julia, 4, "0.6/0.55"},
    {"manzpower", Family::mandelbrot, 0, "0/0/2/0"},
    {"julzpower", Family::julia, 0, "0.3/0.6/2/0"},
    {"burning-ship", Family::mandelbrot, 0, "0/0/2", "-2.5/1.5/-1.2/1.8"},
}};

const Type& type_of(const EntryCommands& settings) {
  std::string_view name = settings.text("type", "mandel");
  if (name.ends_with('*')) name.remove_suffix(1);
  if (name.ends_with("fp")) name.remove_suffix(2);
  const auto* found = std::ranges::find(types, name, &Type::name);
  if (found == types.end())
    throw ValueError(
        fmt::format("another formula, type {}, cannot be drawn; choose an entry of type mandel, julia, manzpower, "
                    "julzpower or burning-ship",
                    quoted_text(name)));
  return *found;
}

Formula formula_of(const EntryCommands& settings, const Type& type) {
  const auto refuse = [](const char* what) {
    throw ValueError(fmt::format("{} makes another fractal, which cannot be drawn; choose another entry", what));
  };
  const std::vector<Decimal> parameters = settings.numbers("params", type.parameters, 4);
  const Point first{parameters[0], parameters[1]};
  if (const std::string_view radius = split(settings.text("invert", "0"), '/')[0];
      radius.find_first_not_of("+-0.") != std::string_view::npos)
    refuse("invert");
  Formula formula{.family = type.family};
  if (formula.is_julia()) {
    formula.constant = checked_constant(first);
  } else if (first != Point{}) {
    refuse("a perturbation of the first z (params)");
  } else if (settings.text("initorbit", "pixel") != "pixel" &&
             std::ranges::any_of(settings.numbers("initorbit", "", 2),
                                 [](const Decimal& part) { return part != Decimal(); })) {
    refuse("initorbit");
  }
  const double power = type.power > 0 ? type.power : parameters[2].narrow();
  if (power != std::floor(power) || power < 2 || power > Formula::max_power ||
      (type.power == 0 && parameters[3] != Decimal()))
    refuse("a power that is not a whole number from 2 to 8");
  formula.rule = rule_of({step_named(type.name == "burning-ship" ? type.name : "mandelbrot", static_cast<int>(power))});
  return formula;
}

Decimal half(const Decimal& value) {
  // Multiplying by five and lowering the exponent by one halves a decimal without losing a digit.
  const Decimal fivefold = value + value + value + value + value;
  const std::string text = fivefold.scientific();
  const std::size_t mark = text.find('e');
  return parse_decimal(fmt::format("{}e{}", text.substr(0, mark),
                                   (mark == std::string::npos ? 0 : std::stoll(text.substr(mark + 1))) - 1));
}

/// Sets the centre and zoom, and returns the axes. Fractint's picture is 4:3.
Matrix read_view(const EntryCommands& settings, const Type& type, Location& location) {
  const auto place = [&](const Point& centre, const Decimal& zoom) {
    location.centre = {parse_coordinate(centre.re.scientific()), parse_coordinate(centre.im.scientific())};
    location.zoom = parse_zoom(zoom.scientific());
  };
  if (!settings.text("center-mag").empty()) {
    const std::vector<Decimal> view = settings.numbers("center-mag", "", 6);
    place({view[0], view[1]}, view[2] + view[2]);
    const double across = view[3] == Decimal() ? 1 : view[3].narrow();
    const Complex skew = turn(std::fmod(view[5].narrow(), 360));
    return Matrix::of(turn(-std::fmod(view[4].narrow(), 360))) * Matrix{{1 / across, 0}, {-skew.im / skew.re, -1}};
  }
  const bool sheared = split(settings.text("corners"), '/').size() >= 6;
  const std::vector<Decimal> corners = settings.numbers("corners", type.corners, 6);
  const Point bottom_left = sheared ? Point{corners[4], corners[5]} : Point{corners[0], corners[2]};
  const ComplexExp right = Point{corners[1], corners[2]} - bottom_left;
  const ComplexExp down = bottom_left - Point{corners[0], corners[3]};
  if (down.is_zero()) throw ValueError("its corners enclose nothing; choose another entry");
  const FloatExp height = abs(down);
  place({half(corners[0] + corners[1]), half(corners[2] + corners[3])}, Decimal(FloatExp(4) / height, 15));
  return {(right / height).narrow() * 0.75, (down / height).narrow()};
}

std::vector<Srgb> table_of(std::string_view colours, const Path& folder) {
  if (!colours.starts_with('@')) return parse_par_colours(colours);
  // Only the map file's name counts, since the rest of its path is a folder on its author's machine.
  const Path named = Path(replace_all(std::string(colours.substr(1)), "\\", "/")).filename();
  std::vector<std::string> ignored;
  std::vector<Srgb> table;
  for (const Stop& stop :
       read_palette(folder / (named.has_extension() ? named : Path(named).concat(".map")), "", ignored).stops)
    table.push_back(stop.colour);
  table.resize(256, srgb_bytes(40, 40, 40));
  return table;
}

void read_colours(const EntryCommands& settings, const Path& folder, const Place& place, Location& location) {
  const auto warn = [&](const std::string& what) { location.colour_warnings.push_back(place.describe(what)); };
  if (settings.text("colors").empty()) return;
  std::vector<Srgb> table;
  try {
    table = table_of(settings.text("colors"), folder);
  } catch (const InputError& error) {
    return warn(fmt::format("its colours cannot be read ({}); a built-in palette is used", error.what()));
  }
  const std::string_view inside = settings.text("inside", "1");
  const bool indexed = inside.size() <= 3 && inside.find_first_not_of("0123456789") == std::string_view::npos;
  location.interior = table[indexed ? parse_whole(inside, 0, 999) % table.size() : 0];
  if (!indexed) warn(fmt::format("inside={} cannot be reproduced; the interior is one colour", quoted_text(inside)));
  // Fractint cycles through the palette without entry 0, and its Mandelbrot counts start one step later than ours.
  location.palette = Palette::evenly({table.begin() + 1, table.end()}, Blend::rgb);
  for (const auto& [key, plain] : {std::pair{"logmap", "no"},
                                   {"outside", "iter"},
                                   {"decomp", "0"},
                                   {"potential", ""},
                                   {"distest", "0"},
                                   {"biomorph", "-1"},
                                   {"ranges", ""},
                                   {"bailoutest", "mod"},
                                   {"bailout", "4"}}) {
    if (const std::string_view value = settings.text(key, plain); value != plain && value != "0")
      warn(fmt::format("{}={} cannot be reproduced", key, quoted_text(value)));
  }
  // A logarithmic map was there to spread the palette over high counts, as the automatic cycle does.
  if (const std::string_view logmap = settings.text("logmap", "no"); logmap != "no" && logmap != "0") return;
  location.cycle = 255;
  location.offset = (location.formula.is_julia() ? -1 : -2) / 255.0;
  location.style = Style{.method = Method::count};
}

}  // namespace

Location ParFile::location(const Entry& entry) const {
  const Place place{path_.string(), entry.line, 1};
  return at_place(place, [&] {
    const EntryCommands settings(entry.body);
    const Type& type = type_of(settings);
    Location made{.formula = formula_of(settings, type)};
    Matrix axes = read_view(settings, type, made);
    if (type.name == "burning-ship") {
      // Fractint's Burning Ship is the mirror image of ours.
      made.centre.im = Decimal() - made.centre.im;
      axes = {conj(axes.x), conj(axes.y)};
    }
    made.set_axes(axes);
    made.iterations = parse_whole(settings.text("maxiter", "150"), 0, max_iterations);
    read_colours(settings, folder_of(path_), place, made);
    return made;
  });
}

}  // namespace mandelreel
