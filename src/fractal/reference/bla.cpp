#include "fractal/reference/bla.h"

#include "fractal/formula/formulas-inl.h"
#include "fractal/samples/tolerances.h"

namespace mandelreel {
namespace {

/// A `Bla` in the form that is convenient for arithmetic.
struct UnpackedBla {
  struct Validity {
    double z = 0;
    double c = 0;
  };

  ComplexExp a;
  ComplexExp b;
  Validity each_step;
  Validity all_steps;
};

UnpackedBla joined(const UnpackedBla& first, const UnpackedBla& second) {
  const double log_a = rough_log2(first.a);
  const double log_b = rough_log2(first.b);
  const auto both = [&](const UnpackedBla::Validity& early, const UnpackedBla::Validity& late, const auto& combine) {
    return UnpackedBla::Validity{combine(early.z, late.z - log_a), combine(combine(early.c, late.c), late.z - log_b)};
  };
  return {second.a * first.a, second.a * first.b + second.b,
          both(first.each_step, second.each_step, [](double x, double y) { return std::min(x, y); }),
          both(first.all_steps, second.all_steps, summed_validity)};
}

Bla pack(const UnpackedBla& run) {
  const auto exponent = [](const ComplexExp& value) {
    return static_cast<std::int32_t>(std::clamp<std::int64_t>(value.exponent, -(1 << 30), 1 << 30));
  };
  const auto narrow = [](const UnpackedBla::Validity& validity) {
    return Bla::Validity{static_cast<float>(validity.z), static_cast<float>(validity.c)};
  };
  return {run.a.mantissa,  run.b.mantissa,        exponent(run.a),
          exponent(run.b), narrow(run.each_step), narrow(run.all_steps)};
}

UnpackedBla unpack(const Bla& bla) {
  return {ComplexExp(bla.a, bla.a_exponent),
          ComplexExp(bla.b, bla.b_exponent),
          {bla.each_step.z, bla.each_step.c},
          {bla.all_steps.z, bla.all_steps.c}};
}

}  // namespace

// Each step drops a share (power − 1) |z| / 2|Z| of its result.
Bla bla_over(std::span<const ComplexExp> points, const Formula& formula) {
  const double escape_norm = formula.escape_norm() + escape_slack;
  return HWY_NAMESPACE::with_map(formula, [&](const auto& map) {
    const double log_share = std::log2((map.power() - 1) / 2.0);
    const auto step = [&](const ComplexExp& z) {
      // No BLA may skip a step beyond the escape radius, because a whole count ends at the first such step.
      const double reach = norm(z.narrow()) > escape_norm ? -Bla::unbounded : rough_log2(z) - log_share;
      return UnpackedBla{map.slope(z), ComplexExp(Complex{1, 0}), {reach, Bla::unbounded}, {reach, Bla::unbounded}};
    };
    UnpackedBla run = step(points.front());
    for (const ComplexExp& z : points.subspan(1)) run = joined(run, step(z));
    return pack(run);
  });
}

Bla Bla::then(const Bla& next) const { return pack(joined(unpack(*this), unpack(next))); }

}  // namespace mandelreel
