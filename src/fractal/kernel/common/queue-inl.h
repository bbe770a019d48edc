// Queues of samples that wait for a stage that works in plain doubles, without perturbation.
//
// `PlainQueues` (schedule-inl.h) holds a tile's queues. A stage calls `take`, reads the samples with `vector`, and
// calls `push` on each sample's next queue. z and c are those of the formula, and d is the derivative of z by the
// sample's position.

#if defined(MANDELREEL_FRACTAL_KERNEL_COMMON_QUEUE_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef MANDELREEL_FRACTAL_KERNEL_COMMON_QUEUE_INL_H
#undef MANDELREEL_FRACTAL_KERNEL_COMMON_QUEUE_INL_H
#else
#define MANDELREEL_FRACTAL_KERNEL_COMMON_QUEUE_INL_H
#endif

#include <hwy/highway.h>

#include <cassert>
#include <span>
#include <utility>

#include "fractal/kernel/common/derivative-inl.h"
#include "fractal/samples/samples.h"

HWY_BEFORE_NAMESPACE();
namespace mandelreel::HWY_NAMESPACE {
namespace {

/// A vector of samples as *whole values*: z is the value itself, not an offset from a reference orbit.
template <class Derivative>
struct WholeOf {
  ComplexVec z;
  VectorOf<Derivative> d;
  ComplexVec c;
  Vec n;   ///< The steps taken so far.
  Vec id;  ///< The sample's index in the tile's arrays, or −1 in an empty lane.

  /// Calls `visit` with all the member vectors. `QueueOf` needs z's two parts first and the id last.
  template <class Self, class Visit>
  static HWY_INLINE void columns(Self& s, const Visit& visit) {
    if constexpr (is_conformal<Derivative>) {
      visit(s.z.re, s.z.im, s.d.re, s.d.im, s.c.re, s.c.im, s.n, s.id);
    } else {
      visit(s.z.re, s.z.im, s.d.x.re, s.d.x.im, s.d.y.re, s.d.y.im, s.c.re, s.c.im, s.n, s.id);
    }
  }

  /// Gives the `chosen` lanes a new z and d, and adds `steps` to their counts.
  HWY_INLINE void update(Mask chosen, ComplexVec new_z, const VectorOf<Derivative>& new_d, double steps) {
    z = choose(chosen, new_z, z);
    d = choose(chosen, new_d, d);
    n += hn::IfThenElseZero(chosen, all(steps));
  }

  /// Calls `visit(id, z, d, n)` for each lane in the bit mask `chosen`.
  template <class Visit>
  HWY_INLINE void for_each(unsigned chosen, const Visit& visit) const {
    ComplexArray<lanes> each_z, ids_and_counts;
    ArrayOf<Derivative, lanes> each_d;
    each_z.set(0, z);
    each_d.set(0, d);
    ids_and_counts.set(0, ComplexVec{id, n});
    for_each_lane(chosen, [&](std::size_t lane) HWY_ATTR {
      visit(static_cast<std::size_t>(ids_and_counts.re[lane]), each_z.one(lane), each_d.one(lane),
            ids_and_counts.im[lane]);
    });
  }
};

using Plain = WholeOf<Complex>;

/// A value that has escaped under any formula.
constexpr Complex far_outside{1e9, 0};

/// Up to a tile of samples, packed as a structure of arrays. A `Row` is one vector of samples, such as `WholeOf`.
template <class Row>
class QueueOf {
 public:
  /// How many samples past the end a stage may read.
  static constexpr std::size_t padding = 4 * lanes;
  /// The id of a lane that holds no sample.
  static constexpr double nobody = -1;

  [[nodiscard]] std::size_t count() const { return count_; }

  /// The vector of samples that starts at sample `i`.
  [[nodiscard]] HWY_INLINE Row vector(std::size_t i) const {
    Row row;
    Row::columns(
        row, [&](auto&... values) __attribute__((always_inline)) HWY_ATTR {
          std::size_t column = 0;
          ((values = load(&columns_[column++][i])), ...);
        });
    return row;
  }

  [[nodiscard]] std::span<const double> ids() const { return {columns_.back().data(), count_}; }
  [[nodiscard]] const double* ids_from(std::size_t i) const { return &columns_.back()[i]; }

  /// Appends the `chosen` lanes of `from`.
  HWY_INLINE void push(const Row& from, Mask chosen) {
    const Packer packer(chosen);
    const std::size_t end = count_;
    assert(end + packer.count() <= tile_area);
    Row::columns(
        from, [&](const auto&... values) __attribute__((always_inline)) HWY_ATTR {
          std::size_t column = 0;
          (packer.write(values, &columns_[column++][end]), ...);
        });
    count_ = end + packer.count();
  }

  /// Overwrites the vector of samples that starts at sample `i`.
  HWY_INLINE void replace(std::size_t i, const Row& with) {
    Row::columns(
        with, [&](const auto&... values) __attribute__((always_inline)) HWY_ATTR {
          std::size_t column = 0;
          (store(values, &columns_[column++][i]), ...);
        });
  }

  /// Appends one sample, whose values are in the order of `Row::columns`.
  HWY_INLINE void push_one(const std::array<double, sizeof(Row) / sizeof(Vec)>& values) {
    assert(count_ < tile_area);
    for (std::size_t column = 0; column < values.size(); ++column) columns_[column][count_] = values[column];
    ++count_;
  }

  /// Empties the queue and returns how many samples it held. The samples stay readable, followed by padding that has
  /// escaped and has the id `nobody`. Pushing never overtakes a reader that pushes only what it has read.
  std::size_t take() {
    for (std::size_t i = count_; i < count_ + padding; i += lanes) {
      store(all(far_outside.re), &columns_[0][i]);
      store(all(far_outside.im), &columns_[1][i]);
      store(all(nobody), &columns_.back()[i]);
    }
    return std::exchange(count_, 0);
  }

 private:
  /// The length of a column, in samples. It is not a multiple of the cache's set stride, so that the columns do not
  /// evict each other.
  static constexpr std::size_t capacity = tile_area + 4 * most_lanes + 40;

  alignas(64) std::array<std::array<double, capacity>, sizeof(Row) / sizeof(Vec)> columns_{};
  std::size_t count_ = 0;
};

using Queue = QueueOf<Plain>;

}  // namespace
}  // namespace mandelreel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
