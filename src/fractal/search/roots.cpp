#include "fractal/search/roots.h"

#include <algorithm>

#include "fractal/kernel/kernel.h"

namespace mandelreel {

std::vector<Complex> attracting_roots(const Formula& formula) {
  constexpr std::size_t most_roots = 32;
  constexpr int side = 32;
  // Fewer samples than this may have ended at the same place by escaping.
  constexpr int least_samples = 4;
  const auto* written = formula.as<Written>();
  if (written == nullptr || !formula.is_julia() || written->formula->converge == 0) return {};
  std::vector<std::pair<Complex, int>> ends;
  Samples samples(Channel::count | Channel::angle);
  const auto sample = [&](Complex centre, double width) {
    iterate({formula,
             Point{} + ComplexExp(centre),
             ComplexExp(Complex{width / side, 0}),
             {-15.63, -15.71},
             400,
             {.portable = true}},
            nullptr, {0, 0, side, side}, samples);
    for (int i = 0; i < side * side; ++i) {
      const std::size_t at = tile_index(i % side, i / side);
      const Complex end{samples.angle_x[at], samples.angle_y[at]};
      if (std::isinf(samples.count[at]) || abs(end) > written->formula->bailout()) continue;
      const auto same = std::ranges::find_if(ends, [&](const auto& each) {
        return abs(each.first - end) < 1e-4 * abs(end) + std::min(300 * written->formula->converge, 0.05);
      });
      ++(same != ends.end() ? *same : ends.emplace_back(end, 0)).second;
    }
  };
  // Closer samples would need a reference orbit.
  const double least_width = side * std::exp2(log_least_plain_spacing / formula.power()) * 1.01;
  for (const double width : {4.0, 40.0, 1000.0}) sample({}, std::max(width, least_width));
  // A root between others has a narrow basin, which lies among them.
  const auto roots = [&] {
    std::vector<Complex> found;
    for (const auto& [end, count] : ends) count >= least_samples ? found.push_back(end) : void();
    std::ranges::sort(found, {}, [](Complex root) { return root.re + 0.01 * root.im; });
    return found.size() <= most_roots ? found : std::vector<Complex>();
  };
  if (const std::vector<Complex> outer = roots(); outer.size() > 1)
    sample((outer.front() + outer.back()) * 0.5, std::max(1.5 * abs(outer.back() - outer.front()), least_width));
  return roots();
}

}  // namespace mandelreel
