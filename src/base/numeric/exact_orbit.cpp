#include "base/numeric/exact_orbit.h"

#include "base/numeric/multiprecision.h"

namespace mandelreel {
namespace {

/// Rounds a precision up to one bit short of whole 64-bit words, as MPFR's fast paths for short numbers need.
std::int64_t whole_words(std::int64_t bits) { return std::max<std::int64_t>(bits, 0) / 64 * 64 + 63; }

void reflect(const Reflection& reflection, BigFloat& x, BigFloat& y) {
  if (reflection.abs_x) mpfr_abs(x.raw(), x.raw(), MPFR_RNDN);
  if (reflection.abs_y) mpfr_abs(y.raw(), y.raw(), MPFR_RNDN);
  if (reflection.neg_x) mpfr_neg(x.raw(), x.raw(), MPFR_RNDN);
  if (reflection.neg_y) mpfr_neg(y.raw(), y.raw(), MPFR_RNDN);
}

}  // namespace

struct ExactOrbit::State {
  State(const Point& z, const Point& c, int degree, std::int64_t bits)
      : power(degree),
        most_bits(bits),
        whole_cx(c.re, bits),
        whole_cy(c.im, bits),
        cx(c.re, bits),
        cy(c.im, bits),
        x(z.re, bits),
        y(z.im, bits),
        px(bits),
        py(bits),
        a(bits),
        b(bits) {}

  /// (px, py) ← z², in two products.
  void square() {
    mpfr_add(a.raw(), x.raw(), y.raw(), MPFR_RNDN);
    mpfr_sub(b.raw(), x.raw(), y.raw(), MPFR_RNDN);
    mpfr_mul(px.raw(), a.raw(), b.raw(), MPFR_RNDN);
    mpfr_mul(py.raw(), x.raw(), y.raw(), MPFR_RNDN);
    mpfr_mul_2ui(py.raw(), py.raw(), 1, MPFR_RNDN);
  }

  /// (px, py) ← (px, py) × z.
  void multiply() {
    mpfr_mul(a.raw(), py.raw(), y.raw(), MPFR_RNDN);
    mpfr_mul(b.raw(), px.raw(), y.raw(), MPFR_RNDN);
    mpfr_fms(px.raw(), px.raw(), x.raw(), a.raw(), MPFR_RNDN);
    mpfr_fma(py.raw(), py.raw(), x.raw(), b.raw(), MPFR_RNDN);
  }

  /// (px, py) ← z^degree.
  void raise(int degree) {
    square();
    for (int i = 2; i < degree; ++i) multiply();
  }

  /// z ← (px, py) + c.
  void add_c() {
    mpfr_add(x.raw(), px.raw(), cx.raw(), MPFR_RNDN);
    mpfr_add(y.raw(), py.raw(), cy.raw(), MPFR_RNDN);
  }

  int power;
  std::int64_t most_bits;
  BigFloat whole_cx, whole_cy;
  BigFloat cx, cy, x, y, px, py, a, b;
};

ExactOrbit::ExactOrbit(const Point& z, const Point& c, int power, std::int64_t bits)
    : state_(std::make_unique<State>(z, c, power, whole_words(bits))) {}

ExactOrbit::~ExactOrbit() = default;

void ExactOrbit::step() {
  state_->raise(state_->power);
  state_->add_c();
}

StepValues ExactOrbit::step(const Step& step) {
  State& s = *state_;
  StepValues passage{parts()};
  reflect(step.before, s.x, s.y);
  s.raise(step.power);
  passage.power = {s.px.float_exp(), s.py.float_exp()};
  reflect(step.after, s.px, s.py);
  s.add_c();
  return passage;
}

void ExactOrbit::set_precision(std::int64_t bits) {
  State& s = *state_;
  const std::int64_t wanted = std::min(whole_words(bits), s.most_bits);
  const std::int64_t now = mpfr_get_prec(s.x.raw());
  // Keeping a few spare bits stops a need that hovers at a word's edge from resizing at every step.
  if (wanted <= now && whole_words(bits + 12) >= now) return;
  for (BigFloat* kept : {&s.x, &s.y}) mpfr_prec_round(kept->raw(), as_long(wanted), MPFR_RNDN);
  for (BigFloat* scratch : {&s.cx, &s.cy, &s.px, &s.py, &s.a, &s.b}) mpfr_set_prec(scratch->raw(), as_long(wanted));
  mpfr_set(s.cx.raw(), s.whole_cx.raw(), MPFR_RNDN);
  mpfr_set(s.cy.raw(), s.whole_cy.raw(), MPFR_RNDN);
}

ComplexExp ExactOrbit::value() const { return parts().whole(); }

PartsExp ExactOrbit::parts() const { return {state_->x.float_exp(), state_->y.float_exp()}; }

LongComplex ExactOrbit::long_value() const {
  const auto split = [&rest = state_->a](const BigFloat& value) {
    const double high = mpfr_get_d(value.raw(), MPFR_RNDN);
    mpfr_sub_d(rest.raw(), value.raw(), high, MPFR_RNDN);
    return DoubleDouble{high, mpfr_get_d(rest.raw(), MPFR_RNDN)};
  };
  return {split(state_->x), split(state_->y)};
}

BigComplex ExactOrbit::exact_value() const { return {state_->x, state_->y}; }

Point ExactOrbit::point() const {
  const std::int64_t significant = mpfr_get_prec(state_->x.raw()) * 31 / 100 + 2;
  return {state_->x.decimal(significant), state_->y.decimal(significant)};
}

}  // namespace mandelreel
