#include "fractal/kernel/analytic/return_queue.h"

#include "fractal/samples/tolerances.h"

namespace mandelreel {
namespace {

/// A pass is close if it is served by a map of more than this many steps, or by the longest if none has so many.
constexpr std::size_t steps_worth_stopping_for = 96;
/// A map is much longer than another if it has more than this many times the steps.
constexpr std::size_t much_longer = 4;
/// log2 of the greatest distance, in sample spacings, at which a map serves the whole of its range of c.
constexpr double log_farthest_at_rim = 4;
/// The steps for which a sample is refused after every map has failed it. They double each time.
constexpr double first_pause = 128;
/// The steps that a visit must skip to pay for itself, and the visits that a tile has on trust.
constexpr double cost_of_visit = 256;
constexpr double visits_on_trust = 2 * tile_area;

}  // namespace

void ReturnQueue::close() {
  for (const std::size_t number : listed_) lists_[number] = {};
  listed_.clear();
  if (std::exchange(used_, false)) members_.fill({});
  count_ = usable_ = 0;
  close_norm_ = 0;
  is_open_ = false;
}

void ReturnQueue::open(const ReturnTable& table, int power, double log_c, double log_farthest) {
  table_ = &table;
  power_ = power;
  log_c_ = log_c;
  // The last term in c grows as the cube of c, beside the first.
  const double margin = std::max(0.0, log_farthest - log_farthest_at_rim) / (TaylorSeries::rows - 2);
  usable_ = when_c_limits_ = table.count_serving_c(log_c + margin);
  if (usable_ == 0) return;
  if (lists_.size() < usable_) lists_.resize(usable_);
  // Beside a minibrot, the map of one period is cheaper than a somewhat longer one, and ends near 0 for every sample.
  for (std::size_t count = usable_;
       usable_ < table.size() && count > 0 && much_longer * map(count - 1).steps > map(usable_ - 1).steps; --count) {
    if (!map(count - 1).is_period) continue;
    when_c_limits_ = count;
    break;
  }
  // A short map that is not a period would leave every sample far from 0, which costs more than it saves.
  if (const ReturnMap& longest = map(when_c_limits_ - 1);
      !longest.is_period && longest.steps <= steps_worth_stopping_for)
    return close();
  const std::size_t first = std::min(table.count_within(steps_worth_stopping_for), when_c_limits_ - 1);
  const double log_w = static_cast<double>(map(first).log_s) / power - log_roughness;
  close_norm_ = std::max(rough_exp2(2 * log_w), 0x1p-1000);
  is_open_ = true;
  credit_ = visits_on_trust * cost_of_visit;
}

void ReturnQueue::record(std::size_t visits, double steps) {
  credit_ += steps - static_cast<double>(visits) * cost_of_visit;
  if (credit_ >= 0) return;
  is_open_ = false;
  close_norm_ = 0;
}

double ReturnQueue::log_s_of_longer(std::size_t number) const {
  const std::size_t longer = table_->count_within(much_longer * map(number).steps);
  return longer < when_c_limits_ ? static_cast<double>(map(longer).log_s - 2) : log_of_nothing;
}

bool ReturnQueue::fall_back(std::size_t id, std::size_t number) {
  if (const std::size_t shorter = shorter_than(number); shorter != none) {
    add(id, shorter, &Lists::waiting);
    return true;
  }
  Member& member = members_[id];
  member.not_before = member.state.n + first_pause * pow2(member.refusals++);
  return false;
}

ReturnQueue::Taken ReturnQueue::take() {
  std::erase_if(listed_, [&](std::size_t number) {
    Lists& lists = lists_[number];
    lists.is_listed = !lists.waiting.empty() || !lists.onward.empty();
    return !lists.is_listed;
  });
  const auto fullest = [&](std::vector<std::uint16_t> Lists::*list) {
    return *std::ranges::max_element(listed_, {}, [&](std::size_t number) { return (lists_[number].*list).size(); });
  };
  // Waiting samples go first, since they add to the onward lists, whose batches cost far more.
  std::size_t number = fullest(&Lists::waiting);
  const bool is_onward = lists_[number].waiting.empty();
  if (is_onward) number = fullest(&Lists::onward);
  taken_.clear();
  taken_.swap(is_onward ? lists_[number].onward : lists_[number].waiting);
  count_ -= taken_.size();
  return {number, is_onward, taken_};
}

}  // namespace mandelreel
