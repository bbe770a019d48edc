#include "fractal/formula/formula.h"

namespace mandelreel {

Rule rule_of(std::vector<Step> steps) {
  const auto repeats_after = [&](std::size_t period) {
    return steps.size() % period == 0 &&
           std::equal(steps.begin() + static_cast<std::ptrdiff_t>(period), steps.end(), steps.begin());
  };
  std::size_t period = 1;
  while (!repeats_after(period)) ++period;
  steps.resize(period);
  if (period == 1 && steps.front().is_analytic()) return Power{steps.front().power};
  return Folded{std::move(steps)};
}

Capabilities Formula::capabilities() const {
  // A Julia set has the same shapes at every depth, and no minibrots.
  const bool mandelbrot = !is_julia();
  return match(
      rule,
      [&](const Power&) -> Capabilities {
        return {.escape_times = true,
                .locations = true,
                .settles = true,
                .minibrots = mandelbrot,
                .routes = mandelbrot,
                .dives = mandelbrot};
      },
      [&](const Folded&) -> Capabilities {
        return {.escape_times = true,
                .locations = true,
                .settles = !has_reflections(),
                .skew = mandelbrot && has_reflections(),
                .minibrots = mandelbrot,
                .dives = mandelbrot};
      },
      [&](const Written& written) -> Capabilities {
        const bool has_copies = mandelbrot && written.critical_power > 0;
        return {.escape_times = true,
                .any_constant = true,
                .minibrots = has_copies,
                .routes = has_copies,
                .dives = mandelbrot};
      });
}

int Formula::power() const {
  return match(
      rule, [](const Power& power) { return power.exponent; },
      [](const Folded& folded) { return std::ranges::max(folded.steps, {}, &Step::power).power; },
      [](const Written& written) { return written.degree; });
}

double Formula::mean_power() const {
  const auto* folded = as<Folded>();
  const int highest = power();
  if (folded == nullptr || std::ranges::count(folded->steps, highest, &Step::power) == std::ssize(folded->steps))
    return highest;
  double sum = 0;
  for (const Step& step : folded->steps) sum += std::log(step.power);
  return std::exp(sum / static_cast<double>(folded->steps.size()));
}

std::vector<Step> Formula::steps() const {
  return match(
      rule, [](const Power& power) { return std::vector{Step{.power = power.exponent}}; },
      [](const Folded& folded) { return folded.steps; }, [](const Written&) { return std::vector<Step>(); });
}

bool Formula::has_reflections() const {
  const auto* folded = as<Folded>();
  return folded != nullptr && !std::ranges::all_of(folded->steps, &Step::is_analytic);
}

std::string Formula::name() const { return as<Written>() != nullptr ? as<Written>()->formula->name : ""; }

std::vector<Point> Formula::parameters() const {
  const auto* written = as<Written>();
  return written != nullptr ? written->parameters : std::vector<Point>();
}

}  // namespace mandelreel
