#include "fractal/reference/jump_table.h"

#include "base/numeric/step.h"
#include "fractal/reference/making_time.h"

namespace mandelreel {
namespace {

constexpr int longest_period = 4;
/// A cycle is slow if the modulus of its multiplier is this near to 1.
constexpr double slow_margin = 0.05;
/// Newton's method is started from this many points of the orbit of 0, which passes near any slow cycle.
constexpr int first_points = 48;

Complex slope_of(const Step& step, Complex z) {
  Complex slope{static_cast<double>(step.power), 0};
  for (int i = 1; i < step.power; ++i) slope = slope * z;
  return slope;
}

/// The cycle of this period that Newton's method finds from z, if it is slow. Otherwise no points.
std::vector<Complex> slow_cycle_from(Complex z, int period, const Step& step, Complex c) {
  constexpr int most_rounds = 24;
  constexpr double settled_length = 1e-9;
  std::vector<Complex> cycle;
  for (int round = 0; round < most_rounds && norm(z) < 4; ++round) {
    cycle.clear();
    Complex w = z;
    Complex multiplier{1, 0};
    for (int i = 0; i < period; ++i) {
      cycle.push_back(w);
      multiplier = multiplier * slope_of(step, w);
      w = step(w, c);
    }
    if (abs(w - z) < settled_length)
      return std::abs(abs(multiplier) - 1) < slow_margin ? cycle : std::vector<Complex>();
    z = z - (w - z) / (multiplier - Complex{1, 0});
  }
  return {};
}

}  // namespace

std::shared_ptr<const JumpTable> JumpTable::of(Complex c, int power) {
  const Step step{.power = power};
  for (int period = 1; period <= longest_period; ++period) {
    Complex z = c;
    for (int i = 0; i < first_points && norm(z) < 4; ++i, z = step(z, c)) {
      if (std::vector<Complex> cycle = slow_cycle_from(z, period, step, c); !cycle.empty())
        return std::make_shared<const JumpTable>(std::move(cycle));
    }
  }
  return nullptr;
}

JumpTable::JumpTable(std::vector<Complex> cycle)
    : cycle_(std::move(cycle)), jumps_(cycle_.size() * rings * across * across) {}

JumpTable::~JumpTable() {
  for (const std::atomic<const Jumps*>& each : jumps_) std::default_delete<const Jumps>()(each.load());
}

const JumpTable::Jumps& JumpTable::keep(const Square& square, const std::function<Jumps()>& make) const {
  const MakingTime timed;
  auto own = std::make_unique<const Jumps>(make());
  const Jumps* earlier = nullptr;
  return jumps_[square.number].compare_exchange_strong(earlier, own.get()) ? *own.release() : *earlier;
}

}  // namespace mandelreel
