// The last stage of a written formula (one that the user typed as expressions), in which samples become counts,
// distances and slopes. Also redoes in multiprecision the samples that rounding may have moved too far.
//
// `empty_queues` (common/schedule-inl.h) calls `recover_imprecise`, and written_kernel.cpp calls `finish_written` once
// the tile is iterated. z is an orbit's value, n its count of steps, and d its derivative by the sample's position.

#if defined(MANDELREEL_FRACTAL_KERNEL_WRITTEN_FINISH_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef MANDELREEL_FRACTAL_KERNEL_WRITTEN_FINISH_INL_H
#undef MANDELREEL_FRACTAL_KERNEL_WRITTEN_FINISH_INL_H
#else
#define MANDELREEL_FRACTAL_KERNEL_WRITTEN_FINISH_INL_H
#endif

#include <hwy/highway.h>

#include "fractal/kernel/common/results-inl.h"
#include "fractal/kernel/written/perturbation-inl.h"

HWY_BEFORE_NAMESPACE();
namespace mandelreel::HWY_NAMESPACE {
namespace {

/// Redoes a sample in multiprecision, and returns it to `running` once plain doubles can take it on: a step before its
/// end, or when it is resolved as dust (detail finer than the samples).
inline void iterate_unvouched(InterpretedMap& tile, std::size_t id, QueueOf<WrittenRow>& running) {
  const Lattice& lattice = tile.lattice;
  const Point pixel = lattice.centre + ComplexExp(tile.offset(id), tile.axes.exponent);
  const std::int64_t bits =
      160 - std::min<std::int64_t>(0, lattice.spacing().exponent) * (tile.julia ? lattice.formula.power() + 1 : 1);
  ExactWrittenOrbit orbit(tile.map, tile.julia ? std::optional(BigComplex(pixel, bits)) : std::nullopt,
                          tile.julia ? lattice.formula.constant : pixel, tile.julia, bits);
  const auto varying = [&](const BigComplex& z, const MatrixExp& d) HWY_ATTR {
    return Varying{all(z.value().narrow()), all((d * tile.axes).narrow())};
  };
  const Vec ids = all(static_cast<double>(id));
  const double resolving = tile.clears_dust ? hn::GetLane(tile.planes.resolving_norms.read(ids)) : HUGE_VAL;
  tile.for_each_accumulator([&](std::size_t accumulator)
                                HWY_ATTR { tile.planes.accumulators[accumulator].write(ids, all(0.0)); });
  CycleDetector watch;
  for (std::uint64_t n = 0; n <= lattice.limit; ++n) {
    tile.cancel.check();
    const WrittenRow row{varying(orbit.z(), orbit.d()),
                         varying(orbit.previous(), orbit.d_previous()),
                         all(tile.julia ? tile.constant : pixel.narrow()),
                         all(WrittenRow::vouched),
                         all(HUGE_VAL),
                         all(static_cast<double>(n)),
                         ids};
    orbit.step();
    tile.effort.steps += cost::exact_step;
    if (orbit.clearance().mantissa <= 0 || any(norm(row.now.d) > all(resolving) * hn::Max(norm(row.now.z), all(1.0))))
      return running.push(row, hn::FirstN(tag, 1));
    tile.for_each_accumulator([&](std::size_t accumulator) HWY_ATTR {
      SamplePlane& plane = tile.planes.accumulators[accumulator];
      plane.write(ids, accumulated(accumulator, plane.read(ids), row.now.z, norm(row.now.d)));
    });
    const bool merged = tile.julia && log2(widest(orbit.d() * tile.axes)) < tile.log_merged;
    if (merged || (orbit.phase() == 0 && watch.settled(orbit.z().value(), orbit.d_along_a_slant(), n))) return;
  }
  ++tile.effort.undecided;
}

/// Empties the imprecise queue, by redoing each of its samples from the start in multiprecision.
inline void recover_imprecise(InterpretedMap& tile, WrittenWorkspace& work) {
  for (const double id : work.plain.imprecise.ids())
    iterate_unvouched(tile, static_cast<std::size_t>(id), work.plain.running);
  work.plain.imprecise.take();
}

/// `level` is log log (2 + x), for a size x that grows towards the end of an orbit, and `gradient` is its gradient by
/// the position. The level rises by about the same at each step, so smooth counts are interpolated in it.
struct Progress {
  Vec level;
  ComplexVec gradient;

  /// x is the modulus of the value, or where `shrinks` its inverse.
  HWY_INLINE Progress(const Varying& value, Mask shrinks) {
    const Mask known = hn::And(size(value.z) < all(1e150), size(value.d) < all(1e150));
    const Vec squared = hn::IfThenElse(size(value.z) < all(1e150), norm(value.z) + all(1e-300), all(1e300));
    const Vec x = hn::IfThenElse(shrinks, all(1.0) / hn::Sqrt(squared), hn::Sqrt(squared));
    const Vec log_x = hn::Log(tag, x + all(2.0));
    const ComplexVec outward{(value.z * conj(value.d.x)).re, (value.z * conj(value.d.y)).re};
    level = hn::Log(tag, log_x);
    gradient = choose(known, outward * (hn::IfThenElse(shrinks, hn::Neg(x), x) / (x + all(2.0)) / log_x / squared),
                      all(Complex{1e30, 0}));
  }
};

HWY_INLINE Varying difference(const Varying& a, const Varying& b) {
  return {a.z - b.z, {a.d.x - b.d.x, a.d.y - b.d.y}};
}

/// The smooth count, distance estimate and slope of samples whose last step goes from `row.now` to `next`.
HWY_INLINE Results written_results(const InterpretedMap& tile, const WrittenRow& row, const Varying& next) {
  const Mask shrinks = hn::AndNot(escapes(tile, next.z), converges(tile, row.now.z, next.z));
  const Progress from(choose(shrinks, difference(row.now, row.before), row.now), shrinks);
  const Progress to(choose(shrinks, difference(next, row.now), next), shrinks);
  const auto level_of = [](double x) { return std::log(std::log(2 + x)); };
  const Vec end =
      hn::IfThenElse(shrinks, all(level_of(1 / (tile.map.converge + 1e-300))), all(level_of(tile.map.bailout)));
  const Vec rise = hn::Max(to.level - from.level, all(1e-12));
  const Vec share = hn::Clamp((end - from.level) / rise, all(0.0), all(1.0));
  // The blended gradient is continuous from one count to the next, which the count's own gradient is not.
  const ComplexVec gradient =
      choose(size(next.z) < all(1e150), from.gradient * (all(1.0) - share) + to.gradient * share, from.gradient);
  const Vec per_length = all(1.0) / hn::Sqrt(norm(gradient) + all(1e-60));
  // A slow convergence gains less at each step than an escape does, and its edge is nearer by as much.
  const Vec distance =
      per_length * hn::IfThenElse(shrinks, hn::Min(rise * all(std::numbers::log2e), all(1.0)), all(1.0));
  return {row.n + share, hn::Min(distance, all(Samples::far / 2)), gradient * per_length, distance};
}

/// Takes the last step of a queue of samples that are about to escape or converge, and writes their results. With
/// `dust` the samples are written as cleared dust instead. `Detailed` must equal `tile.detailed`.
template <bool Detailed>
HWY_NOINLINE void finish_written(InterpretedMap& tile, QueueOf<WrittenRow>& queue, bool dust) {
  const std::size_t total = queue.take();
  for (std::size_t first = 0; first < total; first += interpreted_vectors * lanes) {
    const WrittenRows rows{queue.vector(first), queue.vector(first + lanes)};
    Varying next[interpreted_vectors];
    next_values(tile, rows, {rows[0].id >= all(0.0), rows[1].id >= all(0.0)}, next);
    for (std::size_t v = 0; v < interpreted_vectors && first + v * lanes < total; ++v) {
      const WrittenRow& row = rows[v];
      const Plain last{
          choose(size(next[v].z) < all(1e30), next[v].z, row.now.z * (all(1.0) / (size(row.now.z) + all(1e-300)))),
          {},
          {},
          row.n + all(1.0),
          row.id};
      Results results = written_results(tile, row, next[v]);
      if (dust) results.stop(hn::FirstN(tag, lanes), row.n, size(row.now.d));
      write_results(tile, last, Details<Detailed>(tile, last), results, std::min(lanes, total - first - v * lanes));
    }
  }
}

}  // namespace
}  // namespace mandelreel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
