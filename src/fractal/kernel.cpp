#include "fractal/kernel.h"

#include <bitset>
#include <memory>
#include <numeric>
#include <utility>

#include "numeric/flush_to_zero.h"

// clang-format off
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "fractal/kernel.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>
#include <hwy/contrib/math/math-inl.h>

HWY_BEFORE_NAMESPACE();
namespace mandelreel::HWY_NAMESPACE {
namespace {
namespace hn = hwy::HWY_NAMESPACE;
using mandelreel::conj;


#include "fractal/simd/pair-inl.h"
#include "fractal/simd/quadratic-inl.h"
#include "fractal/simd/multibrot-inl.h"
#include "fractal/simd/job-inl.h"
#include "fractal/simd/queue-inl.h"
#include "fractal/simd/finish-inl.h"
#include "fractal/simd/plain-inl.h"
#include "fractal/simd/group-inl.h"
#include "fractal/simd/pool-inl.h"
#include "fractal/simd/together-inl.h"
#include "fractal/simd/perturbed-inl.h"
#include "fractal/simd/ring-inl.h"
#include "fractal/simd/patch-inl.h"
#include "fractal/simd/tile-inl.h"
// clang-format on

Effort iterate_tile(const Lattice& lattice, const Reference* reference, const TileRequest& request, Samples& samples,
                    Cancel cancel) {
  thread_local const auto work = std::make_unique<Workspace>();
  const auto run = [&](auto map) {
    Job job(map, lattice, reference, request, samples, cancel);
    TileRun(job, *work, request).run();
    return job.effort;
  };
  return lattice.formula.power == 2 ? run(Quadratic{}) : run(Multibrot{lattice.formula.power});
}

}  // namespace
}  // namespace mandelreel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace mandelreel {

HWY_EXPORT(iterate_tile);

Effort iterate(const Lattice& lattice, const Reference* reference, const TileRequest& request, Samples& samples,
               Cancel cancel) {
  samples.clear();
  const bool deep = needs_reference(lattice.formula, abs(lattice.step));
  Lattice nudged = lattice;
  // A sample exactly on the reference would have no size by which to scale its derivative.
  if (deep) nudged.origin.re += 0x1p-26;
  const FlushToZero flush;
  return HWY_DYNAMIC_DISPATCH(iterate_tile)(nudged, deep ? reference : nullptr, request, samples, cancel);
}

}  // namespace mandelreel
#endif
