#include "fractal/reference/reference_orbit.h"

#include <array>
#include <atomic>

#include "fractal/samples/accumulators.h"

namespace mandelreel {
namespace {

constexpr std::size_t block_length = CompressedOrbit::block;
/// The level whose BLAs span one block.
constexpr std::size_t block_level = std::countr_zero(block_length / shortest_bla);
constexpr std::size_t blocks_kept = 127;

std::atomic<std::uint64_t> references_made = 0;

/// The stripe average before each of `values` and after the last. They begin at step `from`, with an average of 0.
template <class Points>
void average_stripes(const Points& orbit, std::span<const typename Points::Value> values, std::size_t from,
                     std::vector<float>& averages) {
  averages.assign(1, 0);
  averages.reserve(values.size() + 1);
  double average = 0;
  for (std::size_t k = 0; k < values.size(); ++k) {
    average = average * stripe_decay + stripe_term(orbit.widened(from + k, values[k]));
    averages.push_back(static_cast<float>(average));
  }
}

}  // namespace

template <class Points>
struct TabledOrbit<Points>::Unpacked {
  std::pair<std::uint64_t, std::size_t> serial_and_number;
  std::vector<Value> values;
  BlaTable<Approximation> table;
  std::vector<float> stripes;  ///< Stripe averages, as if the average were 0 at the start of the block.
};

template <class Points>
TabledOrbit<Points>::TabledOrbit(Points orbit, const Formula& formula, Channels channels, const BlaBuilding& building)
    : orbit_(std::move(orbit)),
      formula_(formula),
      held_(orbit_.points.size()),
      last_(orbit_.last()),
      serial_(++references_made) {
  if (channels.has(Channel::stripe_average)) average_stripes(orbit_, orbit_.points, 0, stripes_);
  if (last_ < 2) return;
  begin(table_, std::span(orbit_.points).subspan(1, std::min(held_, last_) - 1), 1, building);
  if (orbit_.rest) {
    while (table_.height() <= block_level) table_.add_level(building);
    add_packed_blocks(building);
  }
  table_.complete(building);
}

template <class Points>
void TabledOrbit<Points>::begin(BlaTable<Approximation>& table, std::span<const Value> values, std::size_t from,
                                const BlaBuilding& building) const {
  table.begin(values.size(), building, [&](std::size_t first, std::size_t count) {
    return orbit_.bla_over(values.subspan(first, count), from + first, formula_);
  });
}

template <class Points>
void TabledOrbit<Points>::add_packed_blocks(const BlaBuilding& building) {
  assert((held_ - 1) % block_length == 0);
  auto& level = table_.top();
  const std::size_t before = level.size();
  const std::size_t count = blas_covering(last_ - held_, block_length);
  level.resize(before + count);
  if (!stripes_.empty()) block_stripes_.assign(count + 1, stripes_.back());
  building.in_batches(count, [&](std::size_t first, std::size_t end) {
    Unpacked block;
    for (std::size_t number = first; number < end; ++number) {
      unpack(number, block);
      level[before + number] = block.table.top().front();
      // Over a whole block the earlier stripe average decays to nothing, so it need not be added.
      if (!stripes_.empty()) block_stripes_[number + 1] = block.stripes.back();
    }
  });
}

template <class Points>
void TabledOrbit<Points>::unpack(std::size_t number, Unpacked& block) const {
  const std::size_t from = held_ + number * block_length;
  block.serial_and_number = {serial_, number};
  block.values.resize(std::min(block_length, last_ + 1 - from));
  orbit_.unpack(number, block.values);
  if (!stripes_.empty()) average_stripes(orbit_, block.values, from, block.stripes);
  begin(block.table, std::span(block.values).first(std::min(block_length, last_ - from)), from, {});
  block.table.complete({});
}

template <class Points>
const typename TabledOrbit<Points>::Unpacked& TabledOrbit<Points>::block_of(std::size_t m) const {
  thread_local std::vector<Unpacked> kept(blocks_kept);
  const std::size_t number = (m - held_) / block_length;
  // Long BLAs land on block numbers that differ by powers of two. A prime `blocks_kept` spreads those out.
  Unpacked& block = kept[number % blocks_kept];
  if (block.serial_and_number != std::pair(serial_, number)) unpack(number, block);
  return block;
}

template <class Points>
typename Points::Value TabledOrbit<Points>::packed_value(std::size_t m) const {
  if ((m - held_) % block_length != 0) return packed_values_from(m).front();
  Value first;
  orbit_.unpack((m - held_) / block_length, {&first, 1});
  return first;
}

template <class Points>
std::span<const typename Points::Value> TabledOrbit<Points>::packed_values_from(std::size_t m) const {
  return std::span(block_of(m).values).subspan((m - held_) % block_length);
}

template <class Points>
double TabledOrbit<Points>::packed_stripe(std::size_t m) const {
  const std::size_t place = (m - held_) % block_length;
  const double at_start = block_stripes_[(m - held_) / block_length];
  return place == 0 ? at_start : at_start * std::pow(stripe_decay, place) + block_of(m).stripes[place];
}

template <class Points>
typename TabledOrbit<Points>::Choice TabledOrbit<Points>::longest_packed_bla(std::size_t m,
                                                                             const BlaQuery& query) const {
  const std::size_t place = (m - held_) % block_length;
  if (place == 0) {
    const Choice whole = table_.longest(m, m - 1, last_, query, block_level);
    if (whole.bla != nullptr) return whole;
  }
  return block_of(m).table.longest(m, place, last_, query);
}

template <class Points>
std::size_t TabledOrbit<Points>::bytes() const {
  return orbit_.bytes() + (stripes_.size() + block_stripes_.size()) * sizeof(float) + table_.bytes();
}

template class TabledOrbit<Orbit>;
template class TabledOrbit<FoldedOrbit>;
template class TabledOrbit<WrittenOrbit>;

}  // namespace mandelreel
