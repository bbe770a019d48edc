#include "fractal/formula/formula.h"

namespace mandelreel {

double Formula::mean_power() const {
  if (std::ranges::all_of(steps, [&](const Step& step) { return step.power == power; })) return power;
  double sum = 0;
  for (const Step& step : steps) sum += std::log(step.power);
  return std::exp(sum / static_cast<double>(steps.size()));
}

void Formula::set_steps(std::vector<Step> in_turn) {
  steps = std::move(in_turn);
  const auto repeats_after = [&](std::size_t period) {
    return steps.size() % period == 0 &&
           std::equal(steps.begin() + static_cast<std::ptrdiff_t>(period), steps.end(), steps.begin());
  };
  std::size_t period = 1;
  while (!repeats_after(period)) ++period;
  steps.resize(period);
  power = std::ranges::max(steps, {}, &Step::power).power;
  if (period == 1 && is_analytic()) steps.clear();
}

}  // namespace mandelreel
