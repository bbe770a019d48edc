#include "fractal/reference/bla.h"

#include "fractal/samples/tolerances.h"

namespace mandelreel {
namespace {

/// A `Bla` in the form that is convenient for arithmetic. `Number` is `ComplexExp`, or `Complex` where no product can
/// underflow.
template <class Number>
struct BlaOf {
  struct Validity {
    double z = 0;
    double c = 0;
  };

  Number a;
  Number b;
  Validity each_step;
  Validity all_steps;
};
using UnpackedBla = BlaOf<ComplexExp>;

double log_modulus(const ComplexExp& value) { return rough_log2(value); }
double log_modulus(Complex value) { return rough_log2(norm(value)) / 2; }

template <class Number>
BlaOf<Number> joined(const BlaOf<Number>& first, const BlaOf<Number>& second) {
  using Validity = typename BlaOf<Number>::Validity;
  const double log_a = log_modulus(first.a);
  const double log_b = log_modulus(first.b);
  const auto both = [&](const Validity& early, const Validity& late, const auto& combine) {
    return Validity{combine(early.z, late.z - log_a), combine(combine(early.c, late.c), late.z - log_b)};
  };
  return {second.a * first.a, second.a * first.b + second.b,
          both(first.each_step, second.each_step, [](double x, double y) { return std::min(x, y); }),
          both(first.all_steps, second.all_steps, [](double x, double y) { return summed_validity(x, y); })};
}

template <class Number>
Bla pack(const BlaOf<Number>& run) {
  const auto exponent = [](const ComplexExp& value) {
    return static_cast<std::int32_t>(std::clamp<std::int64_t>(value.exponent, -(1 << 30), 1 << 30));
  };
  const auto narrow = [](const auto& validity) {
    return Bla::Validity{static_cast<float>(validity.z), static_cast<float>(validity.c)};
  };
  const ComplexExp a(run.a);
  const ComplexExp b(run.b);
  return {a.mantissa, b.mantissa, exponent(a), exponent(b), narrow(run.each_step), narrow(run.all_steps)};
}

UnpackedBla unpack(const Bla& bla) {
  return {ComplexExp(bla.a, bla.a_exponent),
          ComplexExp(bla.b, bla.b_exponent),
          {bla.each_step.z, bla.each_step.c},
          {bla.all_steps.z, bla.all_steps.c}};
}

Complex narrowed(Complex value) { return value; }
Complex narrowed(const ComplexExp& value) { return value.narrow(); }

// Each step drops a share (power − 1) |z| / 2|Z| of its result.
template <class Number>
Bla bla_of_steps(std::span<const Number> points, const Formula& formula) {
  const double escape_norm = formula.escape_norm() + escape_slack;
  const int power = formula.power();
  const double log_share = power == 2 ? -1 : std::log2((power - 1) / 2.0);
  const auto step = [&](const Number& z) {
    // No BLA may skip a step beyond the escape radius, because a whole count ends at the first such step.
    const double reach = norm(narrowed(z)) > escape_norm ? -Bla::unbounded : log_modulus(z) - log_share;
    Number one_below = z;
    for (int i = 2; i < power; ++i) one_below = one_below * z;
    return BlaOf<Number>{one_below * static_cast<double>(power),
                         Number(Complex{1, 0}),
                         {reach, Bla::unbounded},
                         {reach, Bla::unbounded}};
  };
  BlaOf<Number> run = step(points.front());
  for (const Number& z : points.subspan(1)) run = joined(run, step(z));
  return pack(run);
}

}  // namespace

Bla bla_over(std::span<const ComplexExp> points, const Formula& formula) { return bla_of_steps(points, formula); }

Bla bla_over(std::span<const Complex> points, const Formula& formula) { return bla_of_steps(points, formula); }

Bla Bla::then(const Bla& next) const { return pack(joined(unpack(*this), unpack(next))); }

}  // namespace mandelreel
