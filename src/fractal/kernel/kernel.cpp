#include "fractal/kernel/kernel.h"

#include <memory>

#include "base/numeric/always_fuse.h"
#include "base/platform/flush_to_zero.h"
#include "fractal/kernel/folded_kernel.h"
#include "fractal/kernel/written_kernel.h"

// clang-format off
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "fractal/kernel/kernel.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>
#include "fractal/kernel/analytic/jumps-inl.h"
#include "fractal/kernel/analytic/probe_moves-inl.h"
#include "fractal/kernel/analytic/returns-inl.h"
#include "fractal/kernel/analytic/shortcuts-inl.h"
#include "fractal/kernel/common/finish-inl.h"
#include "fractal/kernel/common/plain-inl.h"
#include "fractal/kernel/series/squares-inl.h"
// clang-format on

HWY_BEFORE_NAMESPACE();
namespace mandelreel::HWY_NAMESPACE {
namespace {

Effort iterate_tile(const Lattice& lattice, const AnalyticReference* reference, const TileRequest& request,
                    Samples& samples, Cancel cancel) {
  thread_local const auto work = std::make_unique<Workspace>();
  thread_local const auto returns = std::make_unique<ReturnQueue>();
  return with_map(lattice.formula, [&](auto map) {
    AnalyticMap tile(map, lattice, reference, request, samples, work->planes, *returns, cancel);
    TileRun(tile, *work, request).run();
    finish(tile, work->plain);
    if (samples.channels.has(Channel::cycle)) tile.interior.describe(samples);
    tile.effort.steps += tile.interior.effort();
    return tile.effort;
  });
}

}  // namespace
}  // namespace mandelreel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace mandelreel {

HWY_EXPORT(iterate_tile);

namespace {

template <class Kind>
const Kind* null_or(const Reference* reference) {
  return reference != nullptr ? &reference->as<Kind>() : nullptr;
}

}  // namespace

Effort iterate(const Lattice& lattice, const Reference* reference, const TileRequest& request, Samples& samples,
               Cancel cancel) {
  samples.clear();
  const bool deep = needs_reference(lattice.formula, lattice.spacing());
  Lattice nudged = lattice;
  if (deep) nudged.origin.re += off_reference;
  const FlushToZero flush;
  const AlwaysFuse fuse(lattice.options.portable);
  if (!deep) reference = nullptr;
  return match(
      lattice.formula.rule,
      [&](const Power&) {
        return HWY_DYNAMIC_DISPATCH(iterate_tile)(nudged, null_or<AnalyticReference>(reference), request, samples,
                                                  cancel);
      },
      [&](const Folded&) {
        return iterate_folded(nudged, null_or<FoldedReference>(reference), request, samples, cancel);
      },
      [&](const Written&) {
        return iterate_written(nudged, null_or<WrittenReferences>(reference), request, samples, cancel);
      });
}

}  // namespace mandelreel
#endif
