// The order of the stages for an analytic map: series approximation over ever smaller squares of the tile, then
// perturbation of each sample, then plain doubles.
//
// kernel.cpp and written_kernel.cpp make a `TileRun` and call `run`. analytic/probe_moves-inl.h and
// written/probe_moves-inl.h have what it asks of each map. common/group-inl.h defines the letters z, c, d, m, n and
// `unit`.

#if defined(MANDELREEL_FRACTAL_KERNEL_SERIES_SQUARES_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef MANDELREEL_FRACTAL_KERNEL_SERIES_SQUARES_INL_H
#undef MANDELREEL_FRACTAL_KERNEL_SERIES_SQUARES_INL_H
#else
#define MANDELREEL_FRACTAL_KERNEL_SERIES_SQUARES_INL_H
#endif

#include <hwy/highway.h>

#include <cassert>

#include "fractal/kernel/common/batch-inl.h"
#include "fractal/kernel/common/schedule-inl.h"
#include "fractal/kernel/series/series-inl.h"

HWY_BEFORE_NAMESPACE();
namespace mandelreel::HWY_NAMESPACE {
namespace {

/// The side, in samples, of a *leaf*: the smallest square that has a series of its own.
constexpr int leaf_side = 8;
/// A square whose probes (the test points that fix its series) all escape is not split if smaller series could gain at
/// most this many steps.
constexpr double steps_not_worth_a_split = 16;

/// Takes one tile through all the stages but the last, which finishes the samples.
template <class Tile, class Work>
class TileRun {
  using Probes = typename Tile::Probes;
  using Batch = typename Work::Batch;
  using SquareSeries = Series<Probes>;
  static constexpr std::size_t batch_size = Batch::size;

 public:
  TileRun(Tile& tile, Work& work, const TileRequest& request) : tile_(tile), work_(work), request_(request) {
    for (int y = 0; y < leaf_side; ++y) {
      for (int x = 0; x < leaf_side; ++x) {
        if (request.skip_even && x % 2 == 0 && y % 2 == 0) continue;
        leaf_.set(leaf_count_++, Complex{static_cast<double>(x), static_cast<double>(y)});
      }
    }
  }

  /// Iterates every requested sample, until each waits in a queue to be finished or is known not to escape.
  void run() {
    assert(request_.width <= tile_side && request_.height <= tile_side);
    work_.reset();
    if (tile_.textbook || tile_.scattered != nullptr) {
      for_each_leaf({0, 0, tile_side}, [&](const Square& leaf) { start_fresh(leaf); });
    } else {
      run_square({0, 0, tile_side}, nullptr);
    }
    run_fresh();
    empty_queues(tile_, work_);
    for_each_leaf({0, 0, tile_side}, [&](const Square&) { tile_.effort.samples += leaf_count_; });
  }

 private:
  template <class Visit>
  void for_each_leaf(const Square& square, const Visit& visit) const {
    for (int y = square.y; y < std::min(square.y + square.side, request_.height); y += leaf_side) {
      for (int x = square.x; x < std::min(square.x + square.side, request_.width); x += leaf_side)
        visit(Square{x, y, leaf_side});
    }
  }

  /// Takes a square's series as far as it holds, from `parent`'s step or else from z₀. Then either starts the square's
  /// samples, or does the same for each of its quarters.
  void run_square(const Square& square, const SquareSeries* parent) {
    if (square.x >= request_.width || square.y >= request_.height) return;
    Disc disc = Disc::around(square);
    disc = {tile_.conformal(disc.centre), disc.radius * tile_.lattice.shape.widest};
    ProbeAccumulators accumulators;
    accumulators.radius = disc.radius;
    Probes probes = probes_around(disc, parent, accumulators);
    ProbeHistory<Probes>* history = tile_.stripes || tile_.traps ? &history_ : nullptr;
    if (history != nullptr) history->restart(probes, accumulators);
    const ProbesEnd end = run_probes(tile_, probes, accumulators, history, square);
    if (end == ProbesEnd::settled) return;
    if (end == ProbesEnd::at_limit) return for_each_leaf(square, [&](const Square& leaf) { count_undecided(leaf); });
    const double furthest = probes.steps;
    if (history != nullptr) history->rewind(tile_.traps, probes, accumulators);
    SquareSeries series(probes, disc, parent, ready_for_plain(tile_, probes), tile_.reference != nullptr);
    if (tile_.stripes) series.set_stripes(accumulators.stripes());
    if ((end == ProbesEnd::escaping && furthest - probes.steps <= steps_not_worth_a_split) ||
        square.side == leaf_side) {
      return for_each_leaf(
          square, [&](const Square& leaf) { probes.steps > 0 ? start_from(series, leaf) : start_fresh(leaf); });
    }
    const int half = square.side / 2;
    for (const int y : {square.y, square.y + half}) {
      for (const int x : {square.x, square.x + half}) run_square({x, y, half}, probes.steps > 0 ? &series : nullptr);
    }
  }

  [[nodiscard]] std::size_t index_in(const Square& leaf, std::size_t i) const {
    return tile_index(leaf.x + static_cast<int>(leaf_.re[i]), leaf.y + static_cast<int>(leaf_.im[i]));
  }

  void count_undecided(const Square& leaf) {
    for (std::size_t i = 0; i < leaf_count_; ++i)
      tile_.effort.undecided += tile_.is_proved_inside(index_in(leaf, i)) ? 0 : 1;
  }

  Probes probes_around(const Disc& disc, const SquareSeries* parent, ProbeAccumulators& accumulators) const {
    ComplexArray<probe_count> positions;
    Probes probes;
    for (std::size_t i = 0; i < probe_count; i += lanes) {
      positions.set(i, probe_tables().rim.vector(i) * all(disc.radius) + all(disc.centre));
      probes.c.set(i, tile_.offset(positions.vector(i)));
      store(tile_.stripes && parent != nullptr ? parent->stripes_at(positions.vector(i)) : all(0.0),
            &accumulators.stripes()[i]);
    }
    if (parent != nullptr) {
      parent->hand_over(tile_, positions, probes);
      probes.budget = parent->probes().budget;
    } else {
      start_at_first_step(tile_, probes);
    }
    return probes;
  }

  /// A batch of the samples at these positions in the tile. Also converts `positions` to the conformal lattice.
  Batch batch_at(ComplexArray<batch_size>& positions) const {
    Batch batch;
    for (std::size_t i = 0; i < batch_size; i += lanes) {
      const ComplexVec position = positions.vector(i);
      positions.set(i, tile_.conformal(position));
      batch.group.c.set(i, tile_.offset(positions.vector(i)));
      store(mul_add(position.im, all(tile_side), position.re), &batch.id[i]);
    }
    batch.n.fill(0);
    return batch;
  }

  /// Starts a leaf's samples from a series. Those for which the series is too inexact are left for `run_fresh`.
  void start_from(const SquareSeries& series, const Square& leaf) {
    const ComplexVec corner = all(Complex{static_cast<double>(leaf.x), static_cast<double>(leaf.y)});
    for (std::size_t first = 0; first < leaf_count_; first += batch_size) {
      ComplexArray<batch_size> positions;
      for (std::size_t i = 0; i < batch_size; i += lanes) positions.set(i, leaf_.vector(first + i) + corner);
      Batch batch = batch_at(positions);
      batch.group.live = batch.group.first_lanes(std::min(batch_size, leaf_count_ - first));
      series.hand_over(tile_, positions, batch.group);
      const unsigned unsafe = (series.unsafe(positions) | lanes_past_their_end(tile_, batch)) & batch.group.live;
      for (std::size_t i = 0; tile_.stripes && i < batch_size; i += lanes) {
        tile_.planes.accumulators[0].write(
            load(&batch.id[i]), hn::IfThenZeroElse(mask_of(unsafe >> i), series.stripes_at(positions.vector(i))));
      }
      for (unsigned rest = unsafe; rest != 0; rest &= rest - 1) {
        work_.fresh.push_back(static_cast<std::uint16_t>(batch.id[static_cast<std::size_t>(std::countr_zero(rest))]));
      }
      batch.group.live &= ~unsafe;
      tile_.effort.steps += cost::sample_from_series * batch_size;
      launch(batch, series.plain());
    }
  }

  void start_fresh(const Square& leaf) {
    for (std::size_t i = 0; i < leaf_count_; ++i) work_.fresh.push_back(static_cast<std::uint16_t>(index_in(leaf, i)));
  }

  /// Starts the samples in `work_.fresh`, which no series serves, from z₀.
  void run_fresh() {
    for (std::size_t first = 0; first < work_.fresh.size(); first += batch_size) {
      const std::size_t count = std::min(batch_size, work_.fresh.size() - first);
      ComplexArray<batch_size> positions;
      for (std::size_t i = 0; i < batch_size; ++i)
        positions.set(i, tile_.position_of(work_.fresh[first + std::min(i, count - 1)]));
      Batch batch = batch_at(positions);
      for (std::size_t i = 0; tile_.scattered != nullptr && i < batch_size; ++i)
        batch.id[i] = work_.fresh[first + std::min(i, count - 1)];
      batch.group.live = batch.group.first_lanes(count);
      start_at_first_step(tile_, batch.group);
      tile_.effort.steps += cost::fresh_sample * batch_size;
      launch(batch, tile_.reference == nullptr);
    }
  }

  /// Runs a batch by perturbation, or with `plain` queues its samples for iteration in plain doubles.
  HWY_INLINE void launch(Batch& batch, bool plain) {
    if (batch.group.live == 0) return;
    plain ? go_plain(tile_, work_, batch) : run_batch(tile_, work_, batch);
  }

  Tile& tile_;
  Work& work_;
  const TileRequest& request_;
  ComplexArray<std::size_t{leaf_side} * leaf_side> leaf_{};  ///< The positions in a leaf that are wanted.
  std::size_t leaf_count_ = 0;
  ProbeHistory<Probes> history_;
};

}  // namespace
}  // namespace mandelreel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
