#include "colour/material/colour_program.h"

#include <map>

#include "base/text.h"

namespace mandelreel {

namespace {

enum class RealFunction {
  exp,
  log,
  sqrt,
  sin,
  cos,
  tan,
  sinh,
  cosh,
  tanh,
  abs,
  cabs,
  re,
  im,
  conj,
  floor,
  fract,
  min,
  max,
  mix,
  smoothstep,
  trunc,
  mod,
  atan2,
  choice
};

/// A dual number: a value and its two derivatives, as in `Field`.
struct Dual {
  double value = 0;
  double inward = 0;
  double across = 0;

  [[nodiscard]] double change() const { return std::sqrt(inward * inward + across * across); }
  /// The chain rule: a function of this number, given the function's value and derivative here.
  [[nodiscard]] Dual then(double result, double slope) const { return {result, inward * slope, across * slope}; }
};

Dual operator+(const Dual& a, const Dual& b) { return {a.value + b.value, a.inward + b.inward, a.across + b.across}; }
Dual operator-(const Dual& a, const Dual& b) { return {a.value - b.value, a.inward - b.inward, a.across - b.across}; }
Dual operator*(const Dual& a, const Dual& b) {
  return {a.value * b.value, a.inward * b.value + a.value * b.inward, a.across * b.value + a.value * b.across};
}
Dual operator/(const Dual& a, const Dual& b) { return a * b.then(1 / b.value, -1 / (b.value * b.value)); }

Dual dual_power(const Dual& base, const Dual& exponent) {
  const double result = std::pow(base.value, exponent.value);
  return base.then(result, base.value != 0 ? exponent.value * result / base.value : 0) +
         exponent.then(0, base.value > 0 ? result * std::log(base.value) : 0);
}

/// A band-limited sine or cosine: a wave that is finer than the samples fades to its mean. The result keeps a
/// derivative, so that the palette is blurred as much.
Dual wave(const Dual& phase, double value, double slope) {
  const double blur = phase.change() / 2.5;
  const double kept = 1 / (1 + blur * blur * blur * blur);
  return phase.then(value * kept, std::lerp(1 / (1 + phase.change()), slope, kept));
}

/// A band-limited floor, whose discontinuity is spread over the width of one sample.
Dual dual_floor(const Dual& x) {
  const double width = x.change();
  if (width >= 1) return x.then(x.value - 0.5, 1);
  const double nearest = std::round(x.value);
  if (2 * std::abs(x.value - nearest) >= width) return {std::floor(x.value)};
  return x.then(nearest - 0.5 + (x.value - nearest) / width, 1 / width);
}

Dual called(RealFunction function, const Dual& a, const Dual& b, const Dual& c) {
  using enum RealFunction;
  const double x = a.value;
  switch (function) {
    case exp: return a.then(std::exp(x), std::exp(x));
    case log: return a.then(std::log(x), 1 / x);
    case sqrt: return a.then(std::sqrt(x), x > 0 ? 0.5 / std::sqrt(x) : 0);
    case sin: return wave(a, std::sin(x), std::cos(x));
    case cos: return wave(a, std::cos(x), -std::sin(x));
    case tan: return a.then(std::tan(x), 1 + std::tan(x) * std::tan(x));
    case sinh: return a.then(std::sinh(x), std::cosh(x));
    case cosh: return a.then(std::cosh(x), std::sinh(x));
    case tanh: return a.then(std::tanh(x), 1 - std::tanh(x) * std::tanh(x));
    case abs:
    case cabs: return a.then(std::abs(x), x < 0 ? -1 : 1);
    case im: return {};
    case floor: return dual_floor(a);
    case fract: return a.change() >= 1 ? a.then(0.5, 1 / a.change()) : a - dual_floor(a);
    case min: return x < b.value ? a : b;
    case max: return x < b.value ? b : a;
    case mix: return a + (b - a) * c;
    case smoothstep: {
      const Dual share = (c - a) / (b - a);
      const double t = std::clamp(share.value, 0.0, 1.0);
      return share.then(t * t * (3 - 2 * t), 6 * t * (1 - t));
    }
    case trunc: return x < 0 ? Dual{} - dual_floor(Dual{} - a) : dual_floor(a);
    case mod: return a - b * dual_floor(a / b);
    case atan2: {
      const double squared = x * x + b.value * b.value + 1e-300;
      return a.then(std::atan2(x, b.value), b.value / squared) + b.then(0, -x / squared);
    }
    case choice: return x != 0 ? b : c;
    default: return a;
  }
}

/// A comparison, `and` or `or`.
bool holds(Expression::Kind relation, double a, double b) {
  using enum Expression::Kind;
  switch (relation) {
    case less: return a < b;
    case at_most: return a <= b;
    case equal: return a == b;
    case unequal: return a != b;
    case both: return a != 0 && b != 0;
    default: return a != 0 || b != 0;
  }
}

}  // namespace

const Vocabulary& ColourProgram::vocabulary() {
  // In the order of `RealFunction`.
  static constexpr auto functions = std::to_array<Vocabulary::Function>(
      {{"exp"},    {"log"},           {"sqrt"},  {"sin"},    {"cos"},      {"tan"},   {"sinh"},  {"cosh"},   {"tanh"},
       {"abs"},    {"cabs"},          {"re"},    {"im"},     {"conj"},     {"floor"}, {"fract"}, {"min", 2}, {"max", 2},
       {"mix", 3}, {"smoothstep", 3}, {"trunc"}, {"mod", 2}, {"atan2", 2}, {"if", 3}});
  static const Vocabulary known{{"auto", "count", "distance", "angle", "slope", "stripes", "trap", "rank", "whole",
                                 "end_x", "end_y", "nearest", "nearest_step", "time", "pi"},
                                functions};
  return known;
}

Vocabulary ColourProgram::vocabulary_for(std::string_view text, bool is_interior) {
  Vocabulary known = vocabulary();
  known.ends_in_value = true;
  known.assignable = assigned_names(text);
  std::erase_if(known.assignable,
                [&](const std::string& name) { return std::ranges::count(known.variables, name) > 0; });
  std::erase_if(known.variables, [&](const std::string& name) {
    return is_interior ? !has_word("end_x end_y nearest nearest_step time pi", name) : name.starts_with("nearest");
  });
  known.variables.insert(known.variables.end(), known.assignable.begin(), known.assignable.end());
  return known;
}

ColourProgram::ColourProgram(Expression expression) : expression_(std::move(expression)) {
  const auto& variables = vocabulary().variables;
  const auto& functions = vocabulary().functions;
  std::map<std::string, std::size_t> assigned;
  for (const Expression::Term& term : expression_.terms) {
    if (term.kind == Expression::Kind::assign) assigned[term.name] = sources_[term.operands.front()];
    const bool is_assigned = term.kind != Expression::Kind::call && assigned.contains(term.name);
    sources_.push_back(is_assigned ? assigned[term.name] : sources_.size());
    named_.push_back(static_cast<std::size_t>(
        term.kind == Expression::Kind::call
            ? std::ranges::find(functions, term.name, &Vocabulary::Function::name) - functions.begin()
            : std::ranges::find(variables, term.name) - variables.begin()));
    numbers_.push_back(term.name == "pi" ? std::numbers::pi : term.number.narrow());
  }
}

bool ColourProgram::uses(Variable variable) const {
  return expression_.uses(vocabulary().variables[static_cast<std::size_t>(variable)]);
}

void ColourProgram::evaluate(std::span<const Field* const> variables, Field& result) const {
  using Row = std::array<Dual, tile_side>;
  using enum Expression::Kind;
  std::vector<Row> rows(expression_.terms.size());
  for (std::size_t first = 0; first < tile_area; first += tile_side) {
    for (std::size_t t = 0; t < rows.size(); ++t) {
      const Expression::Term& term = expression_.terms[t];
      const auto operand = [&](std::size_t k) -> const Row& {
        return rows[k < term.operands.size() ? sources_[term.operands[k]] : t];
      };
      const auto fill = [&, &a = operand(0), &b = operand(1), &c = operand(2)](const auto& rule) {
        for (std::size_t x = 0; x < tile_side; ++x) rows[t][x] = rule(a[x], b[x], c[x], first + x);
      };
      const auto fill_by = [&](const auto& rule) {
        fill([&](const Dual& a, const Dual& b, const Dual&, std::size_t) { return rule(a, b); });
      };
      if (sources_[t] != t) continue;
      const Field* field = term.kind == variable && named_[t] < variables.size() ? variables[named_[t]] : nullptr;
      switch (term.kind) {
        case variable:
        case number:
          if (field != nullptr)
            fill([&](const Dual&, const Dual&, const Dual&, std::size_t i) {
              return Dual{field->value[i], field->inward[i], field->across[i]};
            });
          if (field == nullptr && first == 0) rows[t].fill({numbers_[t]});
          break;
        case call:
          fill([&](const Dual& a, const Dual& b, const Dual& c, std::size_t) {
            return called(static_cast<RealFunction>(named_[t]), a, b, c);
          });
          break;
        case negate: fill_by([](const Dual& a, const Dual&) { return Dual{} - a; }); break;
        case add: fill_by([](const Dual& a, const Dual& b) { return a + b; }); break;
        case subtract: fill_by([](const Dual& a, const Dual& b) { return a - b; }); break;
        case multiply: fill_by([](const Dual& a, const Dual& b) { return a * b; }); break;
        case divide: fill_by([](const Dual& a, const Dual& b) { return a / b; }); break;
        case power: fill_by(dual_power); break;
        default:
          fill_by([&](const Dual& a, const Dual& b) { return Dual{holds(term.kind, a.value, b.value) ? 1.0 : 0.0}; });
      }
    }
    for (std::size_t x = 0; x < tile_side; ++x) {
      const Dual& made = rows[sources_.back()][x];
      const auto bounded = [](double change) { return static_cast<float>(std::abs(change) < 1e15 ? change : 1e15); };
      result.value[first + x] = std::abs(made.value) < 1e15 ? made.value : 0;
      result.inward[first + x] = bounded(made.inward);
      result.across[first + x] = bounded(made.across);
    }
  }
}

}  // namespace mandelreel
