#include "fractal/reference/jump_table.h"

#include <mutex>

#include "base/lru_cache.h"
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

/// A slow cycle of a short period of z^power + c, or no points.
std::vector<Complex> slow_cycle_of(Complex c, int power) {
  const Step step{.power = power};
  for (int period = 1; period <= longest_period; ++period) {
    Complex z = c;
    for (int i = 0; i < first_points && norm(z) < 4; ++i, z = step(z, c)) {
      if (std::vector<Complex> cycle = slow_cycle_from(z, period, step, c); !cycle.empty()) return cycle;
    }
  }
  return {};
}

/// Stores `made` in an empty slot, and returns what the slot then holds. Another thread may have been first.
template <class T>
T& first_in(std::atomic<T*>& slot, std::unique_ptr<T> made) {
  T* earlier = nullptr;
  return slot.compare_exchange_strong(earlier, made.get()) ? *made.release() : *earlier;
}

}  // namespace

JumpTable::JumpTable(Complex c, int power) : cycle_(slow_cycle_of(c, power)), rings_((1 + cycle_.size()) * rings) {}

std::shared_ptr<const JumpTable> JumpTable::of_julia_set(Complex c, int power) {
  constexpr std::size_t tables_kept = 4;
  static std::mutex mutex;
  static LruCache<std::pair<Complex, int>, std::shared_ptr<const JumpTable>> recent(tables_kept);
  const std::lock_guard lock(mutex);
  return recent.find_or_make({c, power}, [&] {
    auto table = std::make_shared<const JumpTable>(c, power);
    double multiplier = 1;
    for (const Complex point : table->cycle_) multiplier *= power * std::pow(abs(point), power - 1);
    return multiplier < 1 ? nullptr : table;
  });
}

JumpTable::~JumpTable() {
  for (const std::atomic<Ring*>& slot : rings_) {
    const std::unique_ptr<Ring> ring(slot.load());
    if (!ring) continue;
    for (const std::atomic<const SquareJumps*>& each : *ring) std::default_delete<const SquareJumps>()(each.load());
  }
}

const SquareJumps& JumpTable::keep(const Square& square, const std::function<SquareJumps()>& make) const {
  const MakingTime timed;
  Ring* ring = rings_[square.ring].load();
  if (ring == nullptr)
    ring = &first_in(rings_[square.ring], std::make_unique<Ring>(std::size_t{1} << 2 * log_across(square.ring)));
  return first_in((*ring)[square.number], std::make_unique<const SquareJumps>(make()));
}

}  // namespace mandelreel
