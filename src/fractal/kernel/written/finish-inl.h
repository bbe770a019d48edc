// The last stage of a written formula (one that the user typed as expressions), in which samples become counts,
// distances and slopes.
//
// written_kernel.cpp calls `finish_written` once the tile is iterated. z is an orbit's value, n its count of steps, and
// d its derivative by the sample's position.

#if defined(MANDELREEL_FRACTAL_KERNEL_WRITTEN_FINISH_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef MANDELREEL_FRACTAL_KERNEL_WRITTEN_FINISH_INL_H
#undef MANDELREEL_FRACTAL_KERNEL_WRITTEN_FINISH_INL_H
#else
#define MANDELREEL_FRACTAL_KERNEL_WRITTEN_FINISH_INL_H
#endif

#include <hwy/highway.h>

#include "fractal/kernel/common/results-inl.h"
#include "fractal/kernel/written/map-inl.h"

HWY_BEFORE_NAMESPACE();
namespace mandelreel::HWY_NAMESPACE {
namespace {

/// `level` is log log (2 + x), for a size x that grows towards the end of an orbit, and `gradient` is its gradient by
/// the position. The level rises by about the same at each step, so smooth counts are interpolated in it.
struct Progress {
  Vec level;
  ComplexVec gradient;

  /// x is the modulus of the value, or where `shrinks` its inverse.
  HWY_INLINE Progress(const Varying<Matrix>& value, Mask shrinks) {
    const Mask known = hn::And(size(value.z) < all(1e150), size(value.d) < all(1e150));
    const Vec squared = hn::IfThenElse(size(value.z) < all(1e150), norm(value.z) + all(1e-300), all(1e300));
    const Vec x = hn::IfThenElse(shrinks, all(1.0) / hn::Sqrt(squared), hn::Sqrt(squared));
    const Vec log_x = hn::Log(tag, x + all(2.0));
    const ComplexVec outward{(value.z * conj(value.d.x)).re, (value.z * conj(value.d.y)).re};
    level = hn::Log(tag, log_x);
    // A vast derivative means that the edge is very near. A vast value says nothing of where the edge is.
    gradient = choose(known, outward * (hn::IfThenElse(shrinks, hn::Neg(x), x) / (x + all(2.0)) / log_x / squared),
                      ComplexVec{hn::IfThenElseZero(size(value.z) < all(1e150), all(1e30)), all(0.0)});
  }
};

/// A value with its derivatives along the tile's two axes.
template <class Kind>
HWY_INLINE Varying<Matrix> along_axes(const WrittenTile<Kind>& tile, const Varying<Kind>& value) {
  if constexpr (is_conformal<Kind>) {
    return {value.z, {value.d * all(tile.lattice.shape.matrix.x), value.d * all(tile.lattice.shape.matrix.y)}};
  } else {
    return value;
  }
}

/// The smooth count, distance estimate and slope of samples, from their last step. `end_levels` has the levels of
/// `Progress` at which an orbit escapes, at which it converges, and at which its gauge ends it.
template <class Kind>
HWY_INLINE Results written_results(const WrittenTile<Kind>& tile, const LastStep<Kind>& row,
                                   const std::array<double, 3>& end_levels) {
  const Mask converged = row.kind == all(double{LastStep<Kind>::converged});
  const Mask gauged = row.kind == all(double{LastStep<Kind>::gauged});
  const Mask shrinks = tile.map.gauge && tile.map.gauge->shrinks ? hn::Or(converged, gauged) : converged;
  const Progress from(along_axes(tile, row.from), shrinks);
  const Progress to(along_axes(tile, row.to), shrinks);
  const Vec end =
      hn::IfThenElse(gauged, all(end_levels[2]), hn::IfThenElse(converged, all(end_levels[1]), all(end_levels[0])));
  const Vec rise = hn::Max(to.level - from.level, all(1e-12));
  const Vec share = hn::IfThenElse(row.kind == all(double{LastStep<Kind>::stopped}), all(1.0),
                                   hn::Clamp((end - from.level) / rise, all(0.0), all(1.0)));
  // The blended gradient is continuous from one count to the next, which the count's own gradient is not.
  const ComplexVec gradient =
      choose(size(row.to.z) < all(1e150), from.gradient * (all(1.0) - share) + to.gradient * share, from.gradient);
  const Vec per_length = all(1.0) / hn::Sqrt(norm(gradient) + all(1e-60));
  // A slow convergence gains less at each step than an escape does, and its edge is nearer by as much.
  const Vec distance =
      per_length * hn::IfThenElse(shrinks, hn::Min(rise * all(std::numbers::log2e), all(1.0)), all(1.0));
  return {row.n + share, hn::Min(distance, all(Samples::far / 2)), gradient * per_length, distance};
}

/// Writes the results of the samples whose orbits have ended. `Detailed` must equal `tile.detailed`.
template <bool Detailed, class Kind>
HWY_NOINLINE void finish_written(WrittenTile<Kind>& tile) {
  const auto level_of = [](double x) { return std::log(std::log(2 + x)); };
  const std::optional<Gauge>& gauge = tile.map.gauge;
  const std::array end_levels{level_of(tile.map.bailout), level_of(1 / (tile.map.converge + 1e-300)),
                              gauge ? level_of(gauge->shrinks ? 1 / gauge->limit : gauge->limit) : 0};
  for (std::size_t i = 0, total = tile.work.ended.take(); i < total; i += lanes) {
    const LastStep<Kind> row = tile.work.ended.vector(i);
    const Plain last{row.last, {}, {}, row.n + all(1.0), row.id};
    Results results = written_results(tile, row, end_levels);
    if (const Mask dust = row.kind == all(double{LastStep<Kind>::dust}); any(dust))
      results.stop(dust, row.n, size(along_axes(tile, row.from).d));
    write_results(tile, last, Details<Detailed>(tile, last), results, std::min(lanes, total - i));
  }
}

}  // namespace
}  // namespace mandelreel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
