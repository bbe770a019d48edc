#pragma once

#include <cassert>
#include <span>

#include "fractal/reference/return_table.h"
#include "fractal/samples/samples.h"

namespace mandelreel {

/// The samples of one tile that wait for a *return map*, a polynomial that skips the steps after a pass near 0. Each
/// map has a list of its own, so that its coefficients serve whole vectors.
class ReturnQueue {
 public:
  /// A sample at step n: its value and its derivative by the position, over 2^unit.
  struct State {
    Complex w;
    Complex d;
    std::int64_t unit = 0;
    double n = 0;
  };

  /// The samples that belong to one map.
  struct Lists {
    std::vector<std::uint16_t> waiting;  ///< Samples that are to take the map.
    /// Samples that have taken it, and go on by perturbation. Their states hold offsets from the map's end.
    std::vector<std::uint16_t> onward;
    bool is_listed = false;
  };

  /// Stands for no map.
  static constexpr std::size_t none = SIZE_MAX;

  /// Forgets the last tile, and refuses every sample.
  void close();
  /// Starts a tile, whose offsets of c are below 2^log_c in the plane and 2^log_farthest in sample spacings.
  void open(const ReturnTable& table, int power, double log_c, double log_farthest);

  [[nodiscard]] bool is_open() const { return is_open_; }
  [[nodiscard]] const ReturnMap& map(std::size_t number) const { return (*table_)[number]; }
  /// log2 of the bound on the samples' offsets of c.
  [[nodiscard]] double log_c() const { return log_c_; }
  [[nodiscard]] std::size_t count() const { return count_; }

  /// The |w|² below which a pass near 0 is *close*: worth stopping for, since a long map serves it. 0 if there is none.
  [[nodiscard]] double close_norm() const { return close_norm_; }
  [[nodiscard]] bool is_close_pass(Complex w) const { return norm(w) < close_norm_; }
  /// Whether close passes are common enough for samples in plain doubles to look for them.
  [[nodiscard]] bool suits_plain_samples() const { return close_norm_ > 0x1p-24; }

  /// The longest map that should be accurate enough for a value, or `none`. `log_w` and `log_d` are log2 of the sizes
  /// of the value and its derivative.
  [[nodiscard]] std::size_t map_for(double log_w, double log_d) const {
    // A map's error falls steeply towards the centre of its disc. So a sample with a high leverage, |w| / |d|, counts
    // as further from 0 than it is.
    const double margin = std::clamp((log_w - log_d - log_leverage_at_rim) / (TaylorSeries::degree - 1), 0.0, 4.0);
    const std::size_t count = table_->count_serving(power_ * (log_w + log_roughness) + margin);
    return (count <= usable_ ? count : when_c_limits_) - 1;
  }
  /// The longest map with at most half the steps of this one, or `none`.
  [[nodiscard]] std::size_t shorter_than(std::size_t number) const {
    return table_->count_within(map(number).steps / 2) - 1;
  }
  /// log2 of the |w|^p below which a sample does better to leave this map for a much longer one.
  [[nodiscard]] double log_s_of_longer(std::size_t number) const;

  /// Queues a sample if some map suits it, and returns that map's steps, or else 0.
  std::size_t offer(std::size_t id, const State& state) {
    if (!is_open() || state.n < members_[id].not_before) return 0;
    const auto unit = static_cast<double>(state.unit);
    const double log_w = extent(state.w) == 0 ? -HUGE_VAL : rough_log2(norm(state.w)) / 2 + unit;
    const std::size_t number = map_for(log_w, rough_log2(extent(state.d)) + unit);
    if (number == none) return 0;
    members_[id].state = state;
    add(id, number, &Lists::waiting);
    return map(number).steps;
  }

  /// Queues a sample that a map has refused for a shorter one. Returns false if there is none. The sample is then
  /// refused for a while, and for longer each time.
  bool fall_back(std::size_t id, std::size_t number);

  /// Holds a sample that has taken a map, until it goes on by perturbation.
  void hold(std::size_t id, std::size_t number, const State& offset) {
    members_[id].state = offset;
    add(id, number, &Lists::onward);
  }

  [[nodiscard]] const State& state(std::size_t id) const { return members_[id].state; }
  /// Counts a sample's visit to a map, and returns how many it has made.
  std::uint32_t visit(std::size_t id) { return ++members_[id].visits; }

  /// Records that so many visits have skipped so many steps in all. If visits save too little for too long, the tile
  /// takes no more: samples that leave a batch for a map also leave its lanes empty.
  void record(std::size_t visits, double steps);

  /// A list that has been taken out of the queue. It is valid until the next is taken.
  struct Taken {
    std::size_t number;
    bool is_onward;
    std::span<const std::uint16_t> ids;
  };
  /// Takes out the fullest list. The queue must not be empty.
  Taken take();

 private:
  /// log2 of the leverage with which a sample at the rim of a map's disc can just take that map.
  static constexpr double log_leverage_at_rim = 4;
  /// Covers the errors of `rough_log2`, and of the kernel's bound on a modulus.
  static constexpr double log_roughness = 0.11;

  struct Member {
    State state;
    double not_before = 0;
    std::uint32_t visits = 0;
    std::uint32_t refusals = 0;
  };

  void add(std::size_t id, std::size_t number, std::vector<std::uint16_t> Lists::*list) {
    assert(id < tile_area && number < usable_);
    Lists& lists = lists_[number];
    if (!std::exchange(lists.is_listed, true)) listed_.push_back(number);
    (lists.*list).push_back(static_cast<std::uint16_t>(id));
    ++count_;
    used_ = true;
  }

  const ReturnTable* table_ = nullptr;
  int power_ = 2;
  double log_c_ = 0;
  std::size_t usable_ = 0;         ///< How many maps serve the tile's offsets of c.
  std::size_t when_c_limits_ = 0;  ///< How many are used by a sample whose w would allow more.
  double close_norm_ = 0;
  bool is_open_ = false;
  double credit_ = 0;  ///< The steps by which visits may yet fail to pay for themselves.
  std::array<Member, tile_area> members_{};
  bool used_ = false;  ///< Whether `members_` has changed since it was cleared.
  std::vector<Lists> lists_;
  std::vector<std::size_t> listed_;  ///< The maps whose lists may hold samples.
  std::vector<std::uint16_t> taken_;
  std::size_t count_ = 0;
};

}  // namespace mandelreel
