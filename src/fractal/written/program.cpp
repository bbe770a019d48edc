#include "fractal/written/program.h"

#include <fmt/format.h>

#include <map>

namespace mandelreel {

namespace {

using Slot = std::uint16_t;

/// A whole exponent up to this becomes a chain of products.
constexpr double greatest_chained_power = 1024;
constexpr int greatest_counted_degree = 1 << 12;

class Compiler {
 public:
  Compiler(Program& program, const Written& written) : program_(program), written_(written) {
    for (Slot input = 0; input < Program::input_count; ++input)
      program.instructions.push_back({Op::input, input, input, true,
                                      input == Program::z   ? 1
                                      : input == Program::c ? 0
                                                            : -1});
    powers_.assign(Program::input_count, 1);
  }

  Slot number(const Point& value) {
    const auto place = static_cast<Slot>(std::ranges::find(program_.numbers, value) - program_.numbers.begin());
    if (place == program_.numbers.size()) program_.numbers.push_back(value);
    return emit(Op::number, place, place);
  }

  Slot term(const Expression::Term& term, const std::vector<Slot>& earlier) {
    using enum Expression::Kind;
    const Slot a = term.operands.empty() ? Slot{} : earlier[term.operands.front()];
    const Slot b = term.operands.empty() ? Slot{} : earlier[term.operands.back()];
    switch (term.kind) {
      case Expression::Kind::number: return this->number({term.number, {}});
      case variable: return named(term.name);
      case call: return called(term.name, a);
      case negate:
        return literal(a) != nullptr ? this->number({Decimal() - literal(a)->re, Decimal() - literal(a)->im})
                                     : emit(Op::subtract, constant(0), a);
      case add: return emit(Op::add, a, b);
      case subtract: return emit(Op::subtract, a, b);
      case multiply: return times(a, b);
      case divide: return times(a, unary(Op::reciprocal, b));
      case power: return raised(a, b);
    }
    return 0;
  }

 private:
  Slot emit(Op op, Slot a, Slot b) {
    const auto [entry, fresh] = emitted_.try_emplace({op, a, b}, static_cast<Slot>(program_.size()));
    if (!fresh) return entry->second;
    if (program_.size() == Program::max_size)
      throw ValueError(
          fmt::format("this formula takes over {} operations a step; write it more simply", Program::max_size));
    Program::Instruction made{op, a, b};
    int highest = 0;
    if (op != Op::number && op != Op::pi) {
      const Program::Instruction& x = program_.instructions[a];
      const Program::Instruction& y = program_.instructions[b];
      made.varies = x.varies || y.varies;
      made.degree = x.degree < 0 || y.degree < 0 || (!traits_of(op).is_polynomial && x.degree > 0) ? -1
                    : op == Op::multiply ? std::min(x.degree + y.degree, greatest_counted_degree)
                                         : std::max(x.degree, y.degree);
      highest = std::min(
          op == Op::multiply ? powers_[a] + powers_[b] : std::max(powers_[a], powers_[b]) * (op == Op::log ? 16 : 1),
          greatest_counted_degree);
    }
    if (made.varies) program_.varying.push_back(entry->second);
    program_.analytic &= !made.varies || traits_of(op).is_analytic;
    program_.highest_power = std::max(program_.highest_power, highest);
    powers_.push_back(highest);
    program_.instructions.push_back(made);
    return entry->second;
  }

  Slot unary(Op op, Slot a) { return emit(op, a, a); }
  Slot times(Slot a, Slot b) { return emit(Op::multiply, std::min(a, b), std::max(a, b)); }
  Slot constant(double re, double im = 0) { return number({Decimal(FloatExp(re)), Decimal(FloatExp(im))}); }

  [[nodiscard]] const Point* literal(Slot slot) const {
    const Program::Instruction& instruction = program_.instructions[slot];
    return instruction.op == Op::number ? &program_.numbers[instruction.a] : nullptr;
  }

  Slot named(const std::string& name) {
    program_.remembers |= name == "previous";
    if (name == "z" || name == "c" || name == "previous")
      return name == "z" ? Program::z : name == "c" ? Program::c : Program::previous;
    if (name == "i") return constant(0, 1);
    if (name == "pi") return emit(Op::pi, 0, 0);
    const std::vector<std::string>& names = written_.formula->parameter_names;
    return number(written_.parameters.at(static_cast<std::size_t>(std::ranges::find(names, name) - names.begin())));
  }

  Slot raised(Slot base, Slot exponent) {
    const Point* value = literal(exponent);
    const double whole =
        value != nullptr && value->im == Decimal() && value->re.places() <= 0 ? value->re.narrow() : HUGE_VAL;
    if (std::abs(whole) > greatest_chained_power) return unary(Op::exp, times(exponent, unary(Op::log, base)));
    std::optional<Slot> product;
    for (auto left = static_cast<unsigned>(std::abs(whole)); left > 0; left /= 2) {
      if (left % 2 == 1) product = product ? times(*product, base) : base;
      if (left > 1) base = times(base, base);
    }
    return !product ? constant(1) : whole < 0 ? unary(Op::reciprocal, *product) : *product;
  }

  Slot called(const std::string& name, Slot a) {
    static const std::map<std::string, Op> direct{
        {"exp", Op::exp}, {"log", Op::log}, {"conj", Op::conjugate}, {"re", Op::real_part}, {"abs", Op::fold}};
    if (direct.contains(name)) return unary(direct.at(name), a);
    if (name == "im") return unary(Op::real_part, times(constant(0, -1), a));
    if (name == "sqrt") return raised(a, constant(0.5));
    if (name == "cabs") return unary(Op::exp, unary(Op::real_part, unary(Op::log, a)));
    const bool hyperbolic = name.ends_with('h');
    const Slot rising = unary(Op::exp, hyperbolic ? a : times(constant(0, 1), a));
    const Slot falling = unary(Op::reciprocal, rising);
    if (name.starts_with("cos")) return times(constant(0.5), emit(Op::add, rising, falling));
    const Slot odd = emit(Op::subtract, rising, falling);
    if (name.starts_with("sin")) return times(hyperbolic ? constant(0.5) : constant(0, -0.5), odd);
    const Slot ratio = times(odd, unary(Op::reciprocal, emit(Op::add, rising, falling)));
    return hyperbolic ? ratio : times(constant(0, -1), ratio);
  }

  Program& program_;
  const Written& written_;
  std::map<std::tuple<Op, Slot, Slot>, Slot> emitted_;
  std::vector<int> powers_;  ///< For each instruction, the greatest power to which it raises a small offset.
};

}  // namespace

Program::Program(const Expression* expression, const Written& written) {
  Compiler compiler(*this, written);
  std::vector<Slot> slots;
  for (const Expression::Term& term :
       expression != nullptr ? std::span(expression->terms) : std::span<const Expression::Term>())
    slots.push_back(compiler.term(term, slots));
  result = slots.empty() ? compiler.number({}) : slots.back();
}

WrittenMap::WrittenMap(const Written& written)
    : start(written.formula->start.get(), written),
      bailout(written.formula->bailout()),
      converge(written.formula->converge),
      analytic(start.analytic) {
  for (std::size_t phase = 0; phase < written.formula->steps.size(); ++phase) {
    if (phase == 0 || written.formula->steps[phase] != written.formula->steps[phase - 1])
      programs.emplace_back(written.formula->steps[phase].get(), written);
    of_phase.push_back(programs.size() - 1);
    analytic &= programs.back().analytic;
    remembers |= programs.back().remembers;
  }
}

int WrittenMap::power() const {
  int degree = 2;
  for (const Program& program : programs) degree = std::max(degree, program.instructions[program.result].degree);
  return std::min(degree, Formula::max_power);
}

ExactProgram::ExactProgram(const Program& program, std::int64_t bits)
    : program_(program), bits_(bits), values_(program.size(), BigComplex(ComplexExp(), bits)) {
  for (std::size_t i = 0; i < program.size(); ++i) {
    if (!program.instructions[i].varies) evaluate(i);
  }
}

void ExactProgram::evaluate(std::size_t index) {
  const auto& [op, first, second, varies, degree] = program_.instructions[index];
  BigComplex& value = values_[index];
  if (op == Op::number || op == Op::pi) {
    value = op == Op::pi ? BigComplex::pi(bits_) : BigComplex(program_.numbers[first], bits_);
    return;
  }
  if (traits_of(op).avoids_zero && values_[first].is_finite() && values_[first].value().is_zero())
    values_[first] = BigComplex(ComplexExp({1, 0}, -4 * bits_), bits_);
  value = exact_value(op, values_[first], values_[second]);
}

const BigComplex& ExactProgram::run(const BigComplex& z, const BigComplex& c, const BigComplex& previous) {
  std::tie(values_[Program::z], values_[Program::c], values_[Program::previous]) = std::tie(z, c, previous);
  for (const Slot i : program_.varying) evaluate(i);
  return values_[program_.result];
}

BigComplex ExactProgram::tangent(Program::Input input, const BigComplex& direction) const {
  std::vector<std::optional<BigComplex>> moves(program_.size());
  moves[input] = direction;
  const auto move_of = [&](Slot slot) { return moves[slot] ? &*moves[slot] : nullptr; };
  for (const Slot i : program_.varying) {
    const auto& [op, a, b, varies, degree] = program_.instructions[i];
    if (moves[a] || moves[b])
      moves[i] = exact_tangent(op, {values_[a], values_[b], values_[i]}, move_of(a), move_of(b));
  }
  return moves[program_.result].value_or(direction.signed_parts(0, 0));
}

MatrixExp ExactProgram::slope(Program::Input input) const {
  if (input == Program::previous && !program_.remembers) return {};
  const auto along = [&](Complex direction) {
    return tangent(input, BigComplex(ComplexExp(direction), input == Program::z ? bits_ : 64)).value();
  };
  const ComplexExp x = along({1, 0});
  if (program_.analytic) return matrix_of(x);
  const ComplexExp y = along({0, 1});
  const std::int64_t unit = std::max(x.exponent, y.exponent);
  return MatrixExp({x.narrow(unit), y.narrow(unit)}, unit);
}

}  // namespace mandelreel
