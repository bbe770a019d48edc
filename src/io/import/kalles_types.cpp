#include "io/import/kalles_types.h"

#include <fmt/format.h>

#include "base/text.h"
#include "fractal/written/critical_point.h"

namespace mandelreel {
namespace {

struct KallesType {
  std::uint64_t number;
  /// The step before c is added. `{}` is the file's `Power`, `{-}` one less, and a its `FactorAR` and `FactorAI`.
  std::string_view step;
  std::string_view names{};  ///< Statements that define the names which the step uses.
};

// In the odd powers, z^n is x u + i y v. In the fourth it is u + i x y v.
constexpr std::string_view of_parts = "x = re(z), y = im(z)";
constexpr std::string_view of_cubic = "x = re(z), y = im(z), u = x^2 - 3*y^2, v = 3*x^2 - y^2";
constexpr std::string_view of_quartic = "x = re(z), y = im(z), u = re(z^4), v = 4*re(z^2)";
constexpr std::string_view of_quintic =
    "x = re(z), y = im(z), u = x^4 - 10*x^2*y^2 + 5*y^4, v = 5*x^4 - 10*x^2*y^2 + y^4";

/// The types from this one on seek a root of z^n − 1. Their z is 1 more than Kalles Fraktaler's.
constexpr std::uint64_t first_nova = 97;

// clang-format off
constexpr auto kalles_types = std::to_array<KallesType>({
    {10, "u*abs(x) - i*abs(v*y)", of_cubic},
    {11, "u*abs(x) + i*v*y", of_cubic},
    {12, "u*x + i*v*abs(y)", of_cubic},
    {13, "u*x + i*abs(v*y)", of_cubic},
    {14, "u*abs(x) - i*abs(v)*y", of_cubic},
    {15, "u + i*x*abs(y)*v", of_quartic},
    {16, "u + i*abs(x)*y*v", of_quartic},
    {17, "u - i*abs(x)*y*v", of_quartic},
    {18, "abs(u) + i*x*abs(y)*v", of_quartic},
    {19, "abs(u) + i*abs(x)*y*v", of_quartic},
    {20, "abs(u) - i*abs(x)*y*v", of_quartic},
    {21, "u + i*abs(x*y*v)", of_quartic},
    {22, "abs(u) - i*x*y*v", of_quartic},
    {23, "u - i*x*y*abs(v)", of_quartic},
    {24, "u + i*x*y*abs(v)", of_quartic},
    {25, "abs(u) - i*x*y*abs(v)", of_quartic},
    {26, "abs(u) + i*x*y*abs(v)", of_quartic},
    {27, "abs(x)*u + i*y*v", of_quintic},
    {28, "abs(x)*u - i*y*v", of_quintic},
    {29, "abs(x*u) - i*y*v", of_quintic},
    {30, "abs(x)*u - i*abs(y*v)", of_quintic},
    {31, "abs(x)*u - i*y*abs(v)", of_quintic},
    {32, "abs(x)*u + i*y*abs(v)", of_quintic},
    {33, "z^2*abs(z)^2"},
    {34, "u + i*x*abs(y*v)", of_quartic},
    {35, "u - i*y*abs(x*v)", of_quartic},
    {36, "u + i*y*abs(x*v)", of_quartic},
    {37, "abs(u) + i*x*abs(y*v)", of_quartic},
    {38, "abs(u) - i*y*abs(x*v)", of_quartic},
    {39, "abs(u) + i*y*abs(x*v)", of_quartic},
    {40, "z^3*abs(z)^3"},
    {41, "abs(z)^2 - abs(z)"},
    {42, "a*z^2 + z^3"},
    {43, "a*z^2 - z^3"},
    {44, "2*z^2 - z^3"},
    {45, "a*z^2 + z^4"},
    {46, "a*z^2 - z^4"},
    {47, "a*z^2 + z^5"},
    {48, "a*z^2 - z^5"},
    {49, "a*z^2 + z^6"},
    {50, "a*z^2 - z^6"},
    {51, "z^2*abs(z^2)"},
    {52, "x^2 - y^2 + i*(2*re(a)*x*y + im(a)*x^2)", of_parts},
    {53, "x^2 + y^2 + i*(2*re(a)*x*y + im(a)*x^2)", of_parts},
    {54, "z*abs(z)"},
    {55, "z*abs(z)^2"},
    {56, "z^2*abs(z)"},
    {57, "z*abs(z)^3"},
    {58, "z^2*abs(z)^2"},
    {59, "z^3*abs(z)"},
    {60, "z*abs(z)^4"},
    {61, "z^2*abs(z)^3"},
    {62, "z^3*abs(z)^2"},
    {63, "z^4*abs(z)"},
    {64, "z*abs(z)^5"},
    {65, "z^2*abs(z)^4"},
    {66, "z^3*abs(z)^3"},
    {67, "z^4*abs(z)^2"},
    {68, "z^5*abs(z)"},
    {69, "x^2 - y^2 + i*(2*re(a)*abs(x*y) + im(a)*x^2)", of_parts},
    {70, "x^2 + y^2 + i*(2*re(a)*abs(x*y) + im(a)*x^2)", of_parts},
    {71, "z^2*exp(2*a/z)"},
    {72, "z^2 - 2*i*x*y*sin(2*x*y)", of_parts},
    {73, "x^2 - y^2 + i*re(a)*x*y*(im(a) + cos(re(a)*x*y))", of_parts},
    {74, "z^{}*cabs(z)^re(a)"},
    {75, "x^2 - y*abs(y) + 2*i*x*y", of_parts},
    {76, "-u*x - i*abs(v)*y", of_cubic},
    {77, "x^2 - y^2*(3 + 4*y) + 2*i*x*y", of_parts},
    {78, "x^2 - y*abs(y) + 2*i*x*abs(y)", of_parts},
    {79, "(z + a/z)^2"},
    {80, "(z*abs(z) - z)^2"},
    {81, "abs(z*abs(z) - z)^2"},
    {82, "abs(re((z*abs(z) - z)^2)) + i*im((z*abs(z) - z)^2)"},
    {83, "abs((z*abs(z) - z)^2)"},
    {84, "abs(u*x) - i*abs(v)*y", of_cubic},
    {85, "v*abs(y) - i*abs(u)*x", of_cubic},
    {86, "abs(v*y) - i*abs(u)*x", of_cubic},
    {87, "abs(y)*v - i*x*abs(u)", of_quintic},
    {88, "abs(y*v) - i*x*abs(u)", of_quintic},
    {89, "abs(x*u) - i*y*abs(v)", of_quintic},
    {90, "abs(x*u) + i*y*abs(v)", of_quintic},
    {91, "(abs(x + 1.75) - 1.75 - i*y)^2 - 4.8125", of_parts},
    {92, "exp(z)"},
    {93, "cos(z)"},
    {94, "sin(z)"},
    {95, "z^{}/(1 + z^{-})"},
    {96, "(z^2/(2*z + 2))^2 + z^2/(z + 1)"},
    {97, "z - (z^3 - 1)/(3*z^2)"},
    {98, "z - (z^{} - 1)/({}*z^{-})"},
    {99, "z - 2*z*(z^{} - 1)/(({} + 1)*z^{} + {-})"},
    {100, "{}*z/(z^{} + {-})"},
    {101, "z - 3*z*(z^{} - 1)*(({} + 1)*z^{} + {-})/(({}^2 + 3*{} + 2)*z^{}*z^{} + 4*({}^2 - 1)*z^{} + {-}*({} - 2))"},
    {102, "z - (z^3 - 1)*(4*z^3 - 1)/(9*z^5)"},
});
// clang-format on

}  // namespace

double kalles_bailout(const Entries& entries) {
  const double preset = entries.number("bailoutradiuspreset", "0");
  return preset == 0 ? 10'000 : preset == 3 ? std::max(2.0, entries.number("bailoutradiuscustom", "2")) : 2;
}

Formula written_kalles_type(std::uint64_t type, const Entries& entries) {
  const auto* found = std::ranges::find(kalles_types, type, &KallesType::number);
  if (found == kalles_types.end())
    throw ValueError(fmt::format("FractalType {} is not known; choose a location of a type up to {}", type,
                                 kalles_types.back().number));
  const std::uint64_t power = entries.whole("power", "2", 2, 10);
  const std::string step =
      replace_all(replace_all(std::string(found->step), "{}", std::to_string(power)), "{-}", std::to_string(power - 1));
  const std::string text = (found->names.empty() ? step : fmt::format("{}, z = {}", found->names, step)) + " + c";
  WrittenFormula formula{.parameter_names = {"a"}, .variable_names = assigned_names(text)};
  std::erase(formula.variable_names, "z");
  formula.steps = {std::make_shared<const Expression>(parse_expression(text, formula.vocabulary(true)))};
  const auto number = [&](const char* key, const char* usual) { return entries.read(key, parse_coordinate, usual); };
  std::vector<Point> parameters;
  formula.steps.front()->uses("a") ? parameters.push_back({number("factorar", "1"), number("factorai", "0")})
                                   : formula.parameter_names.clear();
  const Point start{number("seedr", "0") + Decimal(FloatExp(type >= first_nova ? 1 : 0)), number("seedi", "0")};
  if (start != Point{})
    formula.start = std::make_shared<const Expression>(parse_expression(
        start.im == Decimal() ? start.re.text() : fmt::format("{} + i*({})", start.re.text(), start.im.text()),
        formula.vocabulary(false)));
  if (type >= first_nova) formula.converge = 1e-6;
  if (type < first_nova) formula.given_bailout = kalles_bailout(entries);
  return {analysed({std::make_shared<const WrittenFormula>(std::move(formula)), parameters})};
}

}  // namespace mandelreel
