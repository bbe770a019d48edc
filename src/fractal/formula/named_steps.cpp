#include "fractal/formula/named_steps.h"

#include <fmt/format.h>

#include <array>

#include "base/errors.h"
#include "base/text.h"

namespace mandelreel {
namespace {

constexpr Reflection fold_x{.abs_x = true};
constexpr Reflection fold_both{.abs_x = true, .abs_y = true};
constexpr Reflection conjugate{.neg_y = true};
constexpr Reflection conjugate_fold_x{.abs_x = true, .neg_y = true};
constexpr Reflection conjugate_fold_y{.abs_y = true, .neg_y = true};

constexpr auto all_named = std::to_array<NamedStep>({
    {"mandelbrot", {}, {}},
    {"burning-ship", fold_both, {}},
    {"tricorn", conjugate, {}},
    {"celtic", {}, fold_x},
    {"buffalo", {}, fold_both},
    {"perpendicular-mandelbrot", conjugate_fold_x, {}, false},
    {"perpendicular-ship", conjugate_fold_y, {}, false},
    {"perpendicular-celtic", conjugate_fold_x, fold_x, false},
    {"perpendicular-buffalo", conjugate_fold_y, fold_x, false},
    {"celtic-tricorn", conjugate, fold_x, false},
});

/// Whether two steps of one power are the same map. They can differ only in signs, which are constant within sectors of
/// 90° / power, so one point in each sector is enough.
bool act_alike(const Step& a, const Step& b) {
  const int sectors = 4 * a.power;
  for (int i = 0; i < sectors; ++i) {
    const Complex z = turn(360 * (i + 0.4) / sectors);
    if (abs(a(z, {}) - b(z, {})) > 1e-9) return false;
  }
  return true;
}

}  // namespace

std::span<const NamedStep> named_steps() { return all_named; }

std::vector<std::string> step_names() {
  std::vector<std::string> names(all_named.size());
  std::ranges::transform(all_named, names.begin(), [](const NamedStep& step) { return std::string(step.name); });
  return names;
}

const NamedStep& step_named(std::string_view name) {
  const std::string typed = replace_all(replace_all(lower(trim(name)), "_", "-"), " ", "-");
  const auto* found = std::ranges::find(all_named, typed, &NamedStep::name);
  if (found != all_named.end()) return *found;
  throw ValueError(fmt::format("{} is not a formula; {}", quoted_text(name), suggest(name, step_names())));
}

Step step_named(std::string_view name, int power) {
  const NamedStep& named = step_named(name);
  if (named.any_power || power == 2) return named.with_power(power);
  throw ValueError(
      fmt::format("{} has no power {}; use power 2, or one of mandelbrot, burning-ship, tricorn, celtic and buffalo",
                  named.name, power));
}

const NamedStep* name_of(const Step& step) {
  const auto* found = std::ranges::find_if(all_named, [&](const NamedStep& named) {
    return (named.any_power || step.power == 2) && act_alike(step, named.with_power(step.power));
  });
  return found != all_named.end() ? found : nullptr;
}

Point home_of(const Formula& formula) {
  if (const auto* written = formula.as<Written>()) return written->formula->home;
  if (formula.is_julia()) return {};
  const std::vector<Step> steps = formula.steps();
  if (steps == std::vector<Step>(1)) return {Decimal(FloatExp(-0.5)), {}};
  // The points that survive 12 steps give the set's visible outline, spires included.
  constexpr int reach = 40;
  constexpr double spacing = 0.05;
  Complex low;
  Complex high;
  for (int y = -reach; y <= reach; ++y) {
    for (int x = -reach; x <= reach; ++x) {
      const Complex c{x * spacing, (y + 0.5) * spacing};
      Complex z;
      for (std::size_t n = 0; n < 12 && norm(z) <= 4; ++n) z = steps[n % steps.size()](z, c);
      if (norm(z) > 4) continue;
      low = {std::min(low.re, c.re), std::min(low.im, c.im)};
      high = {std::max(high.re, c.re), std::max(high.im, c.im)};
    }
  }
  const auto middle = [](double a, double b) {
    return Decimal(FloatExp(std::round((a + b) / 2 / spacing) * spacing), 3);
  };
  return {middle(low.re, high.re), middle(low.im, high.im)};
}

}  // namespace mandelreel
