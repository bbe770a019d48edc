#include "io/import/kalles_formulas.h"

#include <fmt/format.h>

#include "base/text.h"
#include "io/import/kalles_types.h"
#include "io/import/step_builder.h"

namespace mandelreel {
namespace {

/// Our names for Kalles Fraktaler's `FractalType`s, from 0.
constexpr std::array<std::string_view, 10> built_in{"mandelbrot",
                                                    "burning-ship",
                                                    "buffalo",
                                                    "celtic",
                                                    "tricorn",
                                                    "celtic-tricorn",
                                                    "perpendicular-mandelbrot",
                                                    "perpendicular-ship",
                                                    "perpendicular-celtic",
                                                    "perpendicular-buffalo"};
/// The first release of Kalles Fraktaler whose quadratic Buffalo has a positive imaginary part.
constexpr double upright_buffalo_version = 2'150'100;

Step built_in_step(std::size_t type, int power, double version) {
  Step step = step_named(built_in[type], power);
  if (built_in[type] == "tricorn" && power == 3) step.after = {.neg_x = true, .neg_y = true};
  if (built_in[type] == "buffalo" && power == 2 && version < upright_buffalo_version) step.after.neg_y = true;
  return step;
}

[[noreturn]] void refuse_syntax() {
  throw ValueError("the hybrid formula is incomplete; save the file again from Kalles Fraktaler");
}

/// Parses a hybrid's operator: abs x, abs y, neg x, neg y, the power, and the two parts of a factor.
std::array<double, 7> operator_of(std::string_view text) {
  const std::vector<std::string_view> fields = split(text, ',');
  std::array<double, 7> numbers{};
  if (fields.size() != numbers.size()) refuse_syntax();
  std::ranges::transform(fields, numbers.begin(),
                         [](std::string_view field) { return parse_number(field, -1e9, 1e9); });
  return numbers;
}

void add_line(std::string_view line, StepBuilder& builder) {
  const std::vector<std::string_view> parts = split(line, ';');
  if (parts.size() != 3) refuse_syntax();
  const auto [abs_x, abs_y, neg_x, neg_y, power, factor_re, factor_im] = operator_of(parts[0]);
  const auto second = operator_of(parts[1]);
  const bool multiplies = parse_whole(parts[2], 0, 3) >= 2;
  if (second[5] != (multiplies ? 1 : 0) || second[6] != 0 || (multiplies && second[4] != 0))
    StepBuilder::refuse("a hybrid with two operators in a line");
  if (std::abs(factor_re) != 1 || factor_im != 0) StepBuilder::refuse("a hybrid that multiplies z by a constant");
  builder.reflect({abs_x != 0, abs_y != 0, neg_x != 0, neg_y != 0});
  builder.raise_to(builder.power() * static_cast<int>(std::clamp(power, 0.0, 1000.0)));
  builder.reflect({.neg_x = factor_re < 0, .neg_y = factor_re < 0});
}

std::vector<Step> hybrid_steps(std::string_view text) {
  const std::vector<std::string_view> stanzas = split(text, '/');
  if (stanzas.size() < 2) refuse_syntax();
  if (parse_whole(stanzas[0], 0, 1e9) != 0) StepBuilder::refuse("a hybrid whose loop leaves out its first stanzas");
  std::vector<Step> steps;
  for (const std::string_view stanza : std::span(stanzas).subspan(1)) {
    const std::vector<std::string_view> lines = split(stanza, '|');
    if (lines.size() < 2) refuse_syntax();
    StepBuilder builder;
    for (const std::string_view line : std::span(lines).subspan(1)) add_line(line, builder);
    const std::uint64_t repeats = stanzas.size() == 2 ? 1 : parse_whole(lines[0], 1, 1e9);
    if (steps.size() + repeats > Formula::max_steps)
      StepBuilder::refuse(fmt::format("a hybrid of over {} steps", Formula::max_steps));
    steps.insert(steps.end(), repeats, builder.step());
  }
  return steps;
}

std::string hybrid_line(const Reflection& first, int power) {
  return fmt::format("|{:d},{:d},{:d},{:d},{},1,0;0,0,0,0,0,0,0;0", first.abs_x, first.abs_y, first.neg_x, first.neg_y,
                     power);
}

}  // namespace

Formula kfr_formula(const Entries& entries) {
  const bool is_hybrid = entries.number("usehybridformula", "0") != 0;
  const std::uint64_t type = is_hybrid ? 0 : entries.whole("fractaltype", "0", 0, 1e9);
  if (type >= built_in.size())
    return at_place(entries.find("fractaltype")->place, [&] { return written_kalles_type(type, entries); });
  for (const char* key : {"seedr", "seedi"}) {
    if (entries.number(key, "0") != 0)
      at_place(entries.find(key)->place, [] { StepBuilder::refuse("another formula, whose first z is not 0,"); });
  }
  Formula formula;
  if (is_hybrid) {
    formula.rule = rule_of(entries.read("hybridformula", hybrid_steps));
  } else {
    const auto power = static_cast<int>(entries.whole("power", "2", 2, Formula::max_power));
    const double version = entries.number("version", "0");
    formula.rule = rule_of({built_in_step(type, power, version)});
  }
  if (entries.find("juliare") == nullptr) return formula;
  formula.family = Family::julia;
  const Point constant{entries.read("juliare", parse_coordinate), entries.read("juliaim", parse_coordinate)};
  formula.constant = at_place(entries.find("juliare")->place, [&] { return checked_constant(constant); });
  return formula;
}

std::string kfr_formula_lines(const Formula& formula) {
  std::string text = fmt::format("FractalType: 0\nPower: {}\n", formula.power());
  if (formula.is_julia())
    text += fmt::format("JuliaRe: {}\nJuliaIm: {}\n", formula.constant.re.text(), formula.constant.im.text());
  if (formula.as<Power>() != nullptr) return text;
  const std::vector<Step> steps = formula.steps();
  text += "UseHybridFormula: 1\nHybridFormula: 0";
  for (auto run = steps.begin(); run != steps.end();) {
    const auto end = std::find_if(run, steps.end(), [&](const Step& step) { return step != *run; });
    text += fmt::format("/{}", end - run) + hybrid_line(run->before, run->power);
    if (run->after != Reflection{}) text += hybrid_line(run->after, 1);
    run = end;
  }
  return text + '\n';
}

}  // namespace mandelreel
