#pragma once

#include <algorithm>
#include <vector>

#include "base/cancel.h"
#include "base/page_pool.h"
#include "base/threads/parallel.h"
#include "fractal/reference/bla.h"

namespace mandelreel {

/// Bilinear approximations (BLAs), by which perturbed samples skip steps, start at steps 1, 9, 17, … of a reference
/// orbit and span 8, 16, 32, … steps.
constexpr std::size_t shortest_bla = 8;

constexpr bool has_blas_at(std::size_t m) { return m % shortest_bla == 1; }

/// How many BLAs of `length` steps it takes to cover `steps` steps.
constexpr std::size_t blas_covering(std::size_t steps, std::size_t length) { return (steps + length - 1) / length; }

/// The result of a look-up: a BLA, or null if none is valid, and the step of the reference orbit at which it ends.
template <class Approximation>
struct BlaChoice {
  const Approximation* bla = nullptr;
  std::size_t to = 0;
};

/// How the levels of a table are filled.
struct BlaBuilding {
  Cancel cancel{};
  bool parallel = false;  ///< Must be false if the caller holds a lock that other tasks may wait for.

  /// Calls `make(first, end)` for consecutive ranges that cover the indexes below `count`.
  template <class Make>
  void in_batches(std::size_t count, const Make& make) const {
    constexpr std::size_t blas_per_task = 1024;
    const auto task = [&](std::size_t number) {
      cancel.check();
      make(number * blas_per_task, std::min(count, (number + 1) * blas_per_task));
    };
    if (parallel) return in_parallel(blas_covering(count, blas_per_task), task);
    for (std::size_t number = 0; number < blas_covering(count, blas_per_task); ++number) task(number);
  }
};

/// The BLAs along an orbit, in levels. Each BLA spans two of the level below. `Approximation` is `Bla` or a
/// `MatrixBla`.
template <class Approximation>
class BlaTable {
 public:
  using Level = std::vector<Approximation>;

  [[nodiscard]] std::size_t height() const { return levels_.size(); }
  [[nodiscard]] Level& top() { return levels_.back(); }

  /// Clears the table and builds its first level, over `steps` steps. `over(first, count)` must return the BLA of
  /// `count` steps that start `first` steps into the table.
  template <class Over>
  void begin(std::size_t steps, const BlaBuilding& building, const Over& over) {
    levels_.clear();
    add_level(blas_covering(steps, shortest_bla), building,
              [&](std::size_t i) { return over(i * shortest_bla, std::min(shortest_bla, steps - i * shortest_bla)); });
  }

  void add_level(const BlaBuilding& building) {
    add_level(blas_covering(top().size(), 2), building, [&below = top()](std::size_t i) {
      return 2 * i + 1 < below.size() ? below[2 * i].then(below[2 * i + 1]) : below[2 * i];
    });
  }

  /// Adds levels until one BLA spans all the steps.
  void complete(const BlaBuilding& building) {
    while (top().size() > 1) add_level(building);
  }

  /// The longest BLA that suits a query, from step `m` of an orbit that ends at `last`. That step is `place` steps into
  /// the table. Levels below `lowest` are passed over.
  [[nodiscard]] BlaChoice<Approximation> longest(std::size_t m, std::size_t place, std::size_t last,
                                                 const BlaQuery& query, std::size_t lowest = 0) const {
    BlaChoice<Approximation> best;
    std::size_t length = shortest_bla << lowest;
    std::size_t index = place / shortest_bla >> lowest;
    for (const Level& level : std::span(levels_).subspan(lowest)) {
      const std::size_t to = std::min(m + length, last);
      if (!level[index].suits(query) || to > query.furthest) break;
      best = {&level[index], to};
      if (index % 2 != 0) break;
      index /= 2;
      length *= 2;
    }
    return best;
  }

  [[nodiscard]] std::size_t bytes() const {
    std::size_t total = 0;
    for (const Level& level : levels_) total += level.size() * sizeof(Approximation);
    return total;
  }

 private:
  template <class Make>
  void add_level(std::size_t count, const BlaBuilding& building, const Make& make) {
    Level level;
    reserve_in_huge_pages(level, count);
    level.resize(count);
    building.in_batches(count, [&](std::size_t first, std::size_t end) {
      for (std::size_t i = first; i < end; ++i) level[i] = make(i);
    });
    levels_.push_back(std::move(level));
  }

  std::vector<Level> levels_;
};

}  // namespace mandelreel
