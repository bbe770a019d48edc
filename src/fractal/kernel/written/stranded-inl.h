// Iterates the *stranded* samples of a written formula (one that the user typed as expressions): those that neither the
// tile's reference nor plain doubles can serve, such as the ones across a branch cut from the reference. They start
// again on a reference at one of themselves, which serves all that behave as it does. The last few, and those that no
// reference helps, take every step in multiprecision.

#if defined(MANDELREEL_FRACTAL_KERNEL_WRITTEN_STRANDED_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef MANDELREEL_FRACTAL_KERNEL_WRITTEN_STRANDED_INL_H
#undef MANDELREEL_FRACTAL_KERNEL_WRITTEN_STRANDED_INL_H
#else
#define MANDELREEL_FRACTAL_KERNEL_WRITTEN_STRANDED_INL_H
#endif

#include <hwy/highway.h>

#include "fractal/kernel/common/fresh_samples-inl.h"
#include "fractal/kernel/written/interior-inl.h"

HWY_BEFORE_NAMESPACE();
namespace mandelreel::HWY_NAMESPACE {
namespace {

/// Takes every step of one sample in multiprecision.
template <class Kind>
void iterate_alone(WrittenTile<Kind>& tile, std::size_t id) {
  const Lattice& lattice = tile.lattice;
  const std::int64_t bits =
      160 - std::min<std::int64_t>(0, lattice.spacing().exponent) *
                (tile.julia || !tile.map.steps_read_c || !tile.map.rebases ? lattice.formula.power() + 1 : 1);
  ExactWrittenOrbit orbit = orbit_of_pixel(tile.map, lattice.formula, tile.point_of(id), bits);
  const auto derivative = [&](std::size_t number = 0) {
    if constexpr (is_conformal<Kind>) {
      return applied(orbit.d(number), tile.axes);
    } else {
      return orbit.d(number) * tile.axes;
    }
  };
  using Values = std::vector<LoneVarying<Kind>>;
  const auto rounded = [&] {
    Values values;
    for (const BigComplex& z : orbit.state().variables)
      values.push_back({z.is_finite() ? z.value().narrow() : Complex{HUGE_VAL, 0}, derivative(values.size()).narrow()});
    return values;
  };
  const auto vectors_of = [](const Values& values) HWY_ATTR {
    return [&values](std::size_t number) HWY_ATTR {
      return Varying<Kind>{all(values[number].z), all(values[number].d)};
    };
  };
  const Vec ids = all(static_cast<double>(id));
  const Vec resolving = tile.clears_dust ? tile.planes.resolving_norms.read(ids) : all(HUGE_VAL);
  const bool may_settle = tile.map.rebases && !tile.map.has_condition;
  CycleDetector watch;
  Varying<Kind> before{all(Complex{}), all(Kind{})};
  Values earlier = rounded();
  for (std::uint64_t n = 0, deadline = UINT64_MAX; n <= lattice.limit; ++n) {
    tile.cancel.check();
    tile.effort.steps += cost::exact_step * tile.map.step(orbit.state().phase).plain.cost;
    orbit.step();
    const Values later = rounded();
    const Varying<Kind> now = vectors_of(earlier)(0);
    const Varying<Kind> next = vectors_of(later)(0);
    if (n < deadline)
      tile.for_each_accumulator([&](std::size_t accumulator) HWY_ATTR {
        SamplePlane& plane = tile.planes.accumulators[accumulator];
        plane.write(ids, accumulated(accumulator, plane.read(ids), now.z, norm(now.d)));
      });
    if (n == deadline || orbit.ending() != ExactWrittenOrbit::Ending::none) {
      using enum ExactWrittenOrbit::Ending;
      const auto ends_by = [&](ExactWrittenOrbit::Ending cause) HWY_ATTR {
        return hn::FirstN(tag, n < deadline && orbit.ending() == cause ? lanes : 0);
      };
      auto last = tile.last_step(before, vectors_of(earlier), vectors_of(later), ends_by(converged),
                                 ends_by(failed_condition), all(static_cast<double>(n)), ids);
      if (n == deadline) last.kind = all(double{LastStep<Kind>::dust});
      return tile.work.ended.push(last, hn::FirstN(tag, 1));
    }
    if (any(norm(next.d) > resolving * hn::Max(norm(next.z), all(1.0))))
      deadline = std::min(deadline, n + 1 + dust_grace);
    if (may_settle && tile.julia && static_cast<double>(derivative().exponent) < tile.log_merged) return;
    if (may_settle && tile.map.converge == 0 && orbit.state().phase == 0 &&
        watch.settled(orbit.z().value(), orbit.d_along_a_slant(), n))
      return;
    before = now;
    earlier = later;
  }
  ++tile.effort.undecided;
}

/// Empties the list of stranded samples. Those that end are left in the workspace, to be finished.
template <class Kind>
void iterate_stranded(WrittenTile<Kind>& tile) {
  // A reference costs about as much as this many samples in multiprecision.
  constexpr std::size_t worth_of_a_reference = 3;
  const auto take_stranded = [&] {
    std::vector<std::uint16_t> ids = std::exchange(tile.stranded, {});
    std::ranges::sort(ids);
    tile.for_each_accumulator([&](std::size_t accumulator) {
      for (const std::uint16_t id : ids) tile.planes.accumulators[accumulator].values()[id] = 0;
    });
    return ids;
  };
  std::vector<std::uint16_t> ids = take_stranded();
  for (int poor_rounds = 0; ids.size() > worth_of_a_reference && poor_rounds < 4;) {
    const std::size_t chosen = ids[ids.size() * static_cast<std::size_t>(2 + poor_rounds) / 7 % ids.size()];
    tile.exact_centre = tile.point_of(chosen);
    tile.centre = tile.exact_centre.narrow();
    tile.origin = Complex{off_reference, 0} - tile.conformal(tile.position_of(chosen));
    const WrittenReference own(tile.lattice.formula, {tile.exact_centre, tile.lattice.spacing(), tile.lattice.limit},
                               tile.samples.channels, tile.cancel);
    tile.effort.steps += worth_of_a_reference * cost::exact_step * tile.map.step(0).plain.cost * own.start().last();
    tile.follow(&own);
    run_from_start(tile, tile.work, ids);
    end_dust(tile);
    describe_cycles(tile);
    tile.follow(nullptr);
    poor_rounds = ids.size() - tile.stranded.size() < worth_of_a_reference ? poor_rounds + 1 : 0;
    ids = take_stranded();
  }
  for (const std::uint16_t id : ids) iterate_alone(tile, id);
}

}  // namespace
}  // namespace mandelreel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
