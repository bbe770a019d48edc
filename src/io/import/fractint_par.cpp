#include "io/import/fractint_par.h"

#include <fmt/format.h>

#include "base/text.h"
#include "fractal/formula/fractint_syntax.h"
#include "fractal/formula/named_steps.h"
#include "fractal/written/critical_point.h"
#include "io/import/fractint_colours.h"
#include "io/import/fractint_types.h"
#include "io/import/numbers.h"

namespace mandelreel {
namespace {

/// Whether the entry holds parameters. Formulas and other kinds of entry may share the file.
bool is_parameters(const FractintEntry& entry) {
  return std::ranges::none_of(words("frm: ifs: lsys: par:"),
                              [&](std::string_view kind) { return lower(entry.name).starts_with(kind); });
}

bool is_inverted(const EntryCommands& settings) {
  return split(settings.text("invert", "0"), '/')[0].find_first_not_of("+-0.") != std::string_view::npos;
}

/// The built-in formula that has the same set as an entry, if there is one.
std::optional<Formula> built_in_formula(const EntryCommands& settings, const FractintType& type) {
  if (!has_word("mandel julia mandel4 julia4 manzpower julzpower burning-ship", type.name) || is_inverted(settings))
    return std::nullopt;
  const std::vector<Decimal> parameters = settings.numbers("params", type.parameters, 4);
  const Point first{parameters[0], parameters[1]};
  const bool is_julia = type.name.starts_with("jul");
  const auto is_zero = [](const Decimal& part) { return part == Decimal(); };
  if (is_julia ? abs(first.narrow()) > Formula::max_constant
               : first != Point{} || (settings.text("initorbit", "pixel") != "pixel" &&
                                      !std::ranges::all_of(settings.numbers("initorbit", "", 2), is_zero)))
    return std::nullopt;
  const bool has_power = !has_word("mandel julia mandel4 julia4", type.name);
  const double power = has_power ? parameters[2].narrow() : type.name.ends_with('4') ? 4 : 2;
  if (power != std::floor(power) || power < 2 || power > Formula::max_power || (has_power && !is_zero(parameters[3])))
    return std::nullopt;
  return Formula{rule_of({step_named(type.name == "burning-ship" ? type.name : "mandelbrot", static_cast<int>(power))}),
                 is_julia ? Family::julia : Family::mandelbrot, is_julia ? first : Point{}};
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
Matrix read_view(const EntryCommands& settings, const FractintType& type, Location& location) {
  const auto place = [&](const Point& centre, const Decimal& zoom) {
    location.centre = {parse_coordinate(centre.re.scientific()), parse_coordinate(centre.im.scientific())};
    location.zoom = parse_zoom(zoom.scientific());
  };
  if (!settings.text("center-mag").empty()) {
    const std::vector<Decimal> view = settings.numbers("center-mag", "", 6);
    // A negative magnification turns the picture upside down.
    const bool is_turned = view[2].float_exp().mantissa < 0;
    place({view[0], view[1]}, is_turned ? Decimal() - view[2] - view[2] : view[2] + view[2]);
    const double across = view[3] == Decimal() ? 1 : view[3].narrow();
    const Complex skew = turn(std::fmod(view[5].narrow(), 360));
    return Matrix::of(turn(-std::fmod(view[4].narrow(), 360)) * (is_turned ? -1.0 : 1.0)) *
           Matrix{{1 / across, 0}, {-skew.im / skew.re, -1}};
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

/// Fractint makes a picture's pixels square if they nearly are.
Matrix squared_if_nearly(Matrix axes) {
  const double magnification = std::abs(axes.determinant()) / norm(axes.x);
  if (std::abs(magnification - 1) <= 0.02) axes.x = axes.x * magnification;
  return axes;
}

/// The statements by which `invert` and `symmetry` move the pixel before a formula reads it.
std::string pixel_moves(const EntryCommands& settings, const Location& view, const Matrix& axes, bool mirrors) {
  const double height = 4 / view.zoom.narrow();
  const Complex centre = view.centre.narrow();
  std::string moves;
  // Fractint copies the upper or the left half of the picture to the other, if the picture is upright.
  if (mirrors && axes.x.im == 0 && axes.y.re == 0 && axes.x.re > 0 && axes.y.im < 0) {
    const std::string_view symmetry = settings.text("symmetry");
    const bool halves_rows = std::abs(centre.im) < 0.02 * height;
    const bool halves_columns = std::abs(centre.re) < 0.02 * height;
    if (has_word("xaxis xyaxis", symmetry) && halves_rows) moves += "pixel=real(pixel)+flip(abs(imag(pixel))),";
    if (has_word("yaxis xyaxis", symmetry) && halves_columns) moves += "pixel=flip(imag(pixel))-abs(real(pixel)),";
    if (symmetry == "origin" && halves_rows && halves_columns) moves += "pixel=pixel*(1-2*(imag(pixel)<0)),";
  }
  if (!is_inverted(settings)) return moves;
  const std::size_t given = split(settings.text("invert"), '/').size();
  std::vector<Decimal> circle = settings.numbers("invert", "", 3);
  if (circle[0].narrow() < 0) circle[0] = Decimal(FloatExp(height / 6), 15);
  if (given < 2) circle[1] = std::abs(centre.re) < height / 75 ? Decimal() : view.centre.re;
  if (given < 3) circle[2] = std::abs(centre.im) < height / 100 ? Decimal() : view.centre.im;
  return moves + fmt::format("pixel=({1},{2})+({0},0)/conj(pixel-({1},{2})),", circle[0].text(), circle[1].text(),
                             circle[2].text());
}

/// The value that an entry gives to one of a formula's parameters.
Point parameter_value(std::string_view name, const EntryCommands& settings, const FractintType& type,
                      const Location& view) {
  const auto real = [](double value) { return Decimal(FloatExp(value), 15); };
  if (name == "maxit") return {real(static_cast<double>(settings.maxiter())), {}};
  if (name == "ismand") return {real(has_word("n no 0", settings.text("ismand")) ? 0 : 1), {}};
  if (name == "centre") return view.centre;
  const std::vector<Decimal> shape = settings.numbers("center-mag", "0", 6);
  if (name == "magxmag") return {half(view.zoom), shape[3] == Decimal() ? real(1) : shape[3]};
  if (name == "rotskew") return {shape[4], shape[5]};
  const std::vector<Decimal> numbers = settings.numbers("params", type.parameters, 10);
  const auto first = 2 * static_cast<std::size_t>(name.back() - '1');
  return {numbers[first], numbers[first + 1]};
}

/// Gives a location the formula that has these statements, with an entry's functions and parameters.
void take_statements(const std::string& statements, const EntryCommands& settings, Location& location) {
  const FractintType& type = fractint_type(settings);
  std::vector<std::string> functions;
  for (const std::string_view name :
       split(settings.text("function", type.name == "popcornjul" ? "sin/tan/sin/tan" : ""), '/'))
    functions.emplace_back(name);
  Written written{
      std::make_shared<const WrittenFormula>(parse_fractint_formula(statements, settings.release(), functions)), {}};
  for (const std::string& name : written.formula->parameter_names)
    written.parameters.push_back(parameter_value(name, settings, type, location));
  location.formula = {analysed(written)};
}

/// The iteration limit of an entry, in a formula whose counts are `lead` more than Fractint's.
std::uint64_t steps_allowed(const EntryCommands& settings, int lead) {
  return std::max<std::uint64_t>(settings.maxiter(), 2) - 1 + lead;
}

/// Statements with others put before their first. They gain a colon if they have none.
std::string with_initial(const std::string& initial, const std::string& statements) {
  return initial.empty() ? statements : initial + (statements.find(':') == std::string::npos ? ":" : "") + statements;
}

}  // namespace

ParFile::ParFile(std::string_view text, Path path, const ImportOptions& options)
    : path_(std::move(path)), shows_saved_view_(options.shows_saved_view), formulas_(path_, text, options.formulas) {
  entries_ = extension_of(path_) == ".frm" ? formula_entries(text, path_) : fractint_entries(text);
  std::erase_if(entries_, std::not_fn(is_parameters));
}

Location ParFile::location(const Entry& entry) const {
  const Place place{path_.string(), entry.line, 1};
  return at_place(place, [&] {
    const bool is_formula = extension_of(path_) == ".frm";
    const EntryCommands settings(is_formula ? "type=formula" : entry.body);
    const FractintType& type = fractint_type(settings);
    const std::optional<Formula> built_in = built_in_formula(settings, type);
    Location made;
    for (const std::string& slip : settings.misspelt_keys()) made.warnings.push_back(place.describe(slip));
    Matrix axes = read_view(settings, type, made);
    if (built_in && !(shows_saved_view_ && colours_need_written_formula(settings))) {
      made.formula = *built_in;
      if (type.name == "burning-ship") {
        // Fractint's Burning Ship is the mirror image of ours.
        made.centre.im = Decimal() - made.centre.im;
        axes = {conj(axes.x), conj(axes.y)};
      }
      made.set_axes(axes);
      // Our orbits start a step before those of Fractint's Mandelbrot types, and its type julia leaves a step
      // uncounted.
      const int lead = !built_in->is_julia() || type.name == "julia" ? 1 : 0;
      made.has_exact_limit = shows_saved_view_ && !settings.text("colors").empty();
      made.iterations = made.has_exact_limit ? steps_allowed(settings, lead) : settings.maxiter();
      read_par_colours(settings, place, lead, formulas_, made);
      return made;
    }
    const std::string moves = pixel_moves(settings, made, axes, shows_saved_view_);
    if (moves != pixel_moves(settings, made, axes, true))
      made.colour_warnings.push_back(
          place.describe("its symmetry is not forced, so each half of the picture is drawn as it is"));
    if (type.statements.empty()) {
      const Notify warn = [&](const std::string& what) { made.warnings.push_back(place.describe(what)); };
      const auto& [formula, file] =
          is_formula ? FormulaLibrary::Found{entry, path_}
                     : formulas_.find(settings.text("formulaname"), settings.text("formulafile", "fractint.frm"), warn);
      at_place({file.string(), formula.line, 1},
               [&, &body = formula.body] { take_statements(with_initial(moves, body), settings, made); });
    } else {
      take_statements(moves + statements_of(type, settings), settings, made);
    }
    made.set_axes(squared_if_nearly(axes));
    const int lead = uncounted_steps(type, settings);
    made.iterations = steps_allowed(settings, lead);
    made.has_exact_limit = !is_formula;
    read_par_colours(settings, place, lead, formulas_, made);
    return made;
  });
}

}  // namespace mandelreel
