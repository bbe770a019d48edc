#include "director/dive/critical_start.h"

#include <fmt/format.h>

#include <algorithm>
#include <optional>

#include "fractal/written/critical_point.h"
#include "fractal/written/exact_written_orbit.h"

namespace mandelreel {
namespace {

/// The most critical points that are looked at. A formula such as sin z has no end of them.
constexpr std::size_t most_critical_points = 6;
/// Numbers that agree to 2 to this power are taken to be equal.
constexpr std::int64_t log_exact = -110;

class StartWriter {
 public:
  StartWriter(const Program& program, std::int64_t digits)
      : program_(program), digits_(digits), bits_(4 * digits + 320) {}

  /// The critical points for `ordinary_c`, nearest to 0 first.
  [[nodiscard]] std::vector<BigComplex> points() const {
    constexpr int guesses = 60;
    std::vector<Complex> found;
    for (int i = 0; i < guesses; ++i) {
      const Complex guess = turn(137.5 * i) * (0.02 * std::pow(1.12, i));
      const std::optional<BigComplex> point = critical_point_near(program_, ordinary_c(), ComplexExp(guess), 30, 20);
      if (!point) continue;
      const Complex place = point->value().narrow();
      if (abs(place) < 100 && std::ranges::none_of(found, [&](Complex other) { return abs(other - place) < 1e-5; }))
        found.push_back(place);
    }
    // Of points that are equally near, those to the right and above come first.
    std::ranges::sort(found, {}, [](Complex z) { return abs(z) - 1e-3 * z.re - 1e-4 * z.im; });
    std::vector<BigComplex> exact;
    for (const Complex place : std::span(found).first(std::min(found.size(), most_critical_points))) {
      if (const auto point = critical_point_near(program_, ordinary_c(), ComplexExp(place), bits_))
        exact.push_back(*point);
    }
    return exact;
  }

  /// A critical point as an expression in c. Nothing unless some whole power of it is linear in c.
  [[nodiscard]] std::optional<std::string> text_of(const BigComplex& point) const {
    const ComplexExp apart({1, 0}, -10);
    std::array<BigComplex, 3> moved{point};
    for (std::size_t i = 1; i < moved.size(); ++i) {
      const auto next =
          critical_point_near(program_, ordinary_c() + apart * static_cast<double>(i), moved[i - 1].value(), bits_);
      if (!next) return std::nullopt;
      moved[i] = *next;
    }
    if (is_zero(moved[1] - point)) return number_text(point);
    for (const int exponent : {1, -1, 2, -2, 3, -3, 4, -4, 5, -5, 6, -6, 7, -7, 8, -8}) {
      std::array<BigComplex, 3> powers;
      std::ranges::transform(moved, powers.begin(), [&](const BigComplex& z) { return power_of(z, exponent); });
      if (!is_zero(powers[0] + powers[2] - powers[1] - powers[1])) continue;
      const BigComplex factor = (powers[1] - powers[0]) * BigComplex(apart, bits_).reciprocal();
      const BigComplex rest = powers[0] - factor * BigComplex(ordinary_c(), bits_);
      const std::string times = number_text(factor);
      const std::string line = (times == "1"    ? "c"
                                : times == "-1" ? "-c"
                                                : times + "*c") +
                               (is_zero(rest) ? "" : " + " + number_text(rest));
      if (std::abs(exponent) > 2 || exponent == -2)
        return fmt::format("({})^({}/{})", line, exponent < 0 ? -1 : 1, std::abs(exponent));
      return exponent == 1 ? line : fmt::format("{}({})", exponent == 2 ? "sqrt" : "1/", line);
    }
    return std::nullopt;
  }

 private:
  static bool is_zero(const BigComplex& value) { return value.is_finite() && value.value().exponent < log_exact; }

  [[nodiscard]] BigComplex number(double re, double im = 0) const { return {ComplexExp(Complex{re, im}), bits_}; }

  [[nodiscard]] BigComplex power_of(const BigComplex& base, int exponent) const {
    BigComplex product = number(1);
    for (int i = 0; i < std::abs(exponent); ++i) product = product * base;
    return exponent < 0 ? product.reciprocal() : product;
  }

  /// A real number as a fraction with a small denominator, if it is one.
  [[nodiscard]] std::optional<std::string> fraction_text(const BigComplex& value) const {
    constexpr int greatest_denominator = 1000;
    for (int below = 1; below <= greatest_denominator; ++below) {
      const double above = std::round(value.value().narrow().re * below) + 0.0;
      if (std::abs(above - value.value().narrow().re * below) < 1e-9 && is_zero(value * number(below) - number(above)))
        return below == 1 ? fmt::format("{}", above) : fmt::format("{}/{}", above, below);
    }
    return std::nullopt;
  }

  [[nodiscard]] std::string real_text(const BigComplex& value) const {
    if (const auto fraction = fraction_text(value)) return *fraction;
    if (const auto share = fraction_text(value * BigComplex::pi(bits_).reciprocal()))
      return *share == "1" ? "pi" : share->starts_with("1/") ? "pi" + share->substr(1) : *share + "*pi";
    if (const auto square = fraction_text(value * value))
      return fmt::format("{}sqrt({})", value.value().mantissa.re < 0 ? "-" : "", *square);
    return value.point().re.rounded(digits_).text();
  }

  /// In brackets if it is a sum.
  [[nodiscard]] std::string number_text(const BigComplex& value) const {
    const std::string re = real_text(value.signed_parts(1, 0));
    const std::string im = real_text((value * number(0, -1)).signed_parts(1, 0));
    const std::string imaginary = im == "1" ? "i" : im + "*i";
    return im == "0" ? re : re == "0" ? imaginary : fmt::format("({} + {})", re, imaginary);
  }

  const Program& program_;
  std::int64_t digits_;
  std::int64_t bits_;
};

}  // namespace

std::vector<std::string> critical_starts(const Formula& formula, std::int64_t digits) {
  // Each digit of a start lengthens the scene.
  constexpr std::int64_t most_digits = 480;
  const std::shared_ptr<const WrittenMap> map = WrittenMap::of(formula);
  if (formula.is_julia() || !map->is_one_function()) return {};
  const StartWriter writer(map->step(0), std::min(digits, most_digits));
  std::vector<std::string> starts;
  for (const BigComplex& point : writer.points()) {
    const std::optional<std::string> text = writer.text_of(point);
    if (text && std::ranges::count(starts, *text) == 0 && with_start(formula, *text).capabilities().routes)
      starts.push_back(*text);
  }
  return starts;
}

std::optional<Formula> with_routes(const Formula& formula) {
  constexpr std::int64_t bits = 256;
  if (formula.capabilities().routes) return formula;
  if (formula.as<Written>() == nullptr) return std::nullopt;
  const BigComplex given = orbit_of_pixel(*WrittenMap::of(formula), formula, ordinary_c(), bits).z();
  for (const std::string& start : critical_starts(formula, 100)) {
    const Formula earlier = with_start(formula, start);
    const std::shared_ptr<const WrittenMap> map = WrittenMap::of(earlier);
    ExactWrittenOrbit orbit = orbit_of_pixel(*map, earlier, ordinary_c(), bits);
    orbit.step();
    if (orbit.z().is_finite() && (orbit.z() - given).value().exponent < log_exact) return earlier;
  }
  return std::nullopt;
}

Formula with_start(Formula formula, const std::string& start) {
  auto& written = std::get<Written>(formula.rule);
  WrittenFormula changed = *written.formula;
  const std::string before = changed.start && changed.start->has_statements() ? changed.start->text + "\nz = " : "";
  changed.start = std::make_shared<const Expression>(parse_expression(before + start, changed.vocabulary(false)));
  changed.name.clear();
  written = analysed({std::make_shared<const WrittenFormula>(std::move(changed)), written.parameters});
  return formula;
}

}  // namespace mandelreel
