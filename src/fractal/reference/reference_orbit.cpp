#include "fractal/reference/reference_orbit.h"

#include <array>
#include <atomic>

#include "base/threads/parallel.h"
#include "fractal/samples/accumulators.h"

namespace mandelreel {
namespace {

constexpr std::size_t block_length = CompressedOrbit::block;
/// The level whose BLAs span one block.
constexpr std::size_t block_level = std::countr_zero(block_length / ReferenceOrbit::shortest_bla);
constexpr std::size_t blocks_kept = 127;

std::atomic<std::uint64_t> references_made = 0;

void in_batches(std::size_t count, Cancel cancel, const std::function<void(std::size_t, std::size_t)>& run) {
  constexpr std::size_t batch = 1024;
  in_parallel((count + batch - 1) / batch, [&](std::size_t task) {
    cancel.check();
    run(task * batch, std::min(count, (task + 1) * batch));
  });
}

/// How many BLAs of some length cover so many steps.
std::size_t covering(std::size_t steps, std::size_t length) { return (steps + length - 1) / length; }

/// BLA number `i` of the shortest, over the steps from `points`, which begin at step `from` of the orbit.
Bla shortest(const Orbit& orbit, const Formula& formula, std::span<const Complex> points, std::size_t from,
             std::size_t i) {
  std::array<ComplexExp, ReferenceOrbit::shortest_bla> wide;
  const std::size_t first = i * wide.size();
  const std::size_t count = std::min(wide.size(), points.size() - first);
  for (std::size_t k = 0; k < count; ++k) wide[k] = orbit.widened(from + first + k, points[first + k]);
  return bla_over(std::span(wide).first(count), formula);
}

/// BLA number `i` of the level above.
Bla above(std::span<const Bla> level, std::size_t i) {
  return 2 * i + 1 < level.size() ? merged(level[2 * i], level[2 * i + 1]) : level[2 * i];
}

/// The stripe average before each of `points` and after the last. They begin at step `from`, with `average`.
void average_stripes(const Orbit& orbit, std::span<const Complex> points, std::size_t from, double average,
                     std::vector<float>& averages) {
  averages.assign(1, static_cast<float>(average));
  averages.reserve(points.size() + 1);
  for (std::size_t k = 0; k < points.size(); ++k) {
    average = average * stripe_decay + stripe_term(orbit.widened(from + k, points[k]));
    averages.push_back(static_cast<float>(average));
  }
}

}  // namespace

struct ReferenceOrbit::Unpacked {
  std::pair<std::uint64_t, std::size_t> serial_and_number;
  std::vector<Complex> points;
  std::array<Level, block_level> levels;
  std::vector<float> stripes;  ///< As if the average were 0 at the start of the block.
};

ReferenceOrbit::ReferenceOrbit(Orbit orbit, const Formula& formula, Channels channels, Cancel cancel)
    : orbit_(std::move(orbit)),
      formula_(formula),
      held_(orbit_.points.size()),
      last_(orbit_.last()),
      serial_(++references_made) {
  if (channels.has(Channel::stripe_average)) average_stripes(orbit_, orbit_.points, 0, 0, stripes_);
  if (last_ < 2) return;
  const auto add_level = [&](std::size_t count, const auto& make) {
    Level level(count);
    in_batches(count, cancel, [&](std::size_t first, std::size_t end) {
      for (std::size_t i = first; i < end; ++i) level[i] = make(i);
    });
    levels_.push_back(std::move(level));
  };
  const auto stepped = std::span(orbit_.points).subspan(1, std::min(held_, last_) - 1);
  add_level(covering(stepped.size(), shortest_bla),
            [&](std::size_t i) { return shortest(orbit_, formula, stepped, 1, i); });
  while (levels_.back().size() > 1 || (orbit_.rest && levels_.size() <= block_level)) {
    add_level(covering(levels_.back().size(), 2), [&](std::size_t i) { return above(levels_.back(), i); });
    if (orbit_.rest && levels_.size() == block_level + 1) add_packed_blocks(cancel);
  }
}

void ReferenceOrbit::add_packed_blocks(Cancel cancel) {
  assert((held_ - 1) % block_length == 0);
  Level& level = levels_.back();
  const std::size_t before = level.size();
  const std::size_t count = covering(last_ - held_, block_length);
  level.resize(before + count);
  if (!stripes_.empty()) block_stripes_.assign(count + 1, stripes_.back());
  in_batches(count, cancel, [&](std::size_t first, std::size_t end) {
    Unpacked block;
    for (std::size_t number = first; number < end; ++number) {
      unpack(number, block);
      level[before + number] = above(block.levels.back(), 0);
      // Nothing is left of what came before a whole block.
      if (!stripes_.empty()) block_stripes_[number + 1] = block.stripes.back();
    }
  });
}

void ReferenceOrbit::unpack(std::size_t number, Unpacked& block) const {
  const std::size_t from = held_ + number * block_length;
  block.serial_and_number = {serial_, number};
  block.points.resize(std::min(block_length, last_ + 1 - from));
  orbit_.rest.value().unpack(number, block.points);
  if (!stripes_.empty()) average_stripes(orbit_, block.points, from, 0, block.stripes);
  const auto stepped = std::span(block.points).first(std::min(block_length, last_ - from));
  for (std::size_t k = 0; k < block_level; ++k) {
    Level& level = block.levels[k];
    level.resize(covering(stepped.size(), shortest_bla << k));
    for (std::size_t i = 0; i < level.size(); ++i)
      level[i] = k == 0 ? shortest(orbit_, formula_, stepped, from, i) : above(block.levels[k - 1], i);
  }
}

const ReferenceOrbit::Unpacked& ReferenceOrbit::block_of(std::size_t m) const {
  thread_local std::vector<Unpacked> kept(blocks_kept);
  const std::size_t number = (m - held_) / block_length;
  // Long BLAs land on numbers that differ by powers of two, which a prime spreads out.
  Unpacked& block = kept[number % blocks_kept];
  if (block.serial_and_number != std::pair(serial_, number)) unpack(number, block);
  return block;
}

Complex ReferenceOrbit::packed_point(std::size_t m) const {
  return (m - held_) % block_length == 0 ? orbit_.rest.value().first_of((m - held_) / block_length)
                                         : packed_points_from(m).front();
}

std::span<const Complex> ReferenceOrbit::packed_points_from(std::size_t m) const {
  return std::span(block_of(m).points).subspan((m - held_) % block_length);
}

double ReferenceOrbit::packed_stripe(std::size_t m) const {
  const std::size_t place = (m - held_) % block_length;
  const double at_start = block_stripes_[(m - held_) / block_length];
  return place == 0 ? at_start : at_start * std::pow(stripe_decay, place) + block_of(m).stripes[place];
}

ReferenceOrbit::Jump ReferenceOrbit::longest_packed_bla(std::size_t m, const Bla::Query& query) const {
  const std::size_t place = (m - held_) % block_length;
  if (place == 0) {
    const Jump whole = climb(std::span(levels_).subspan(block_level), m, m / block_length, block_length, query);
    if (whole.bla != nullptr) return whole;
  }
  return climb(block_of(m).levels, m, place / shortest_bla, shortest_bla, query);
}

std::size_t ReferenceOrbit::bytes() const {
  std::size_t total = orbit_.bytes() + (stripes_.size() + block_stripes_.size()) * sizeof(float);
  for (const Level& level : levels_) total += level.size() * sizeof(Bla);
  return total;
}

}  // namespace mandelreel
