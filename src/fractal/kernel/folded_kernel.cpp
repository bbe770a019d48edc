#include "fractal/kernel/folded_kernel.h"

#include <memory>

// clang-format off
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "fractal/kernel/folded_kernel.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>
#include "fractal/kernel/folded/batches-inl.h"
#include "fractal/kernel/folded/finish-inl.h"
#include "fractal/kernel/folded/interior-inl.h"
// clang-format on

HWY_BEFORE_NAMESPACE();
namespace mandelreel::HWY_NAMESPACE {
namespace {

Effort iterate_folded_tile(const Lattice& lattice, const Reference* reference, const TileRequest& request,
                           Samples& samples, Cancel cancel) {
  thread_local const auto work = std::make_unique<FoldedWorkspace>();
  FoldedContext tile(lattice, reference, request, samples, work->planes, cancel);
  run_stepped_tile(tile, *work, request);
  const auto finish = tile.detailed ? finish_wholes<true> : finish_wholes<false>;
  finish(tile, work->plain.escaped, false);
  finish(tile, work->plain.resolved, true);
  describe_cycles(tile);
  return tile.effort;
}

}  // namespace
}  // namespace mandelreel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace mandelreel {

HWY_EXPORT(iterate_folded_tile);

Effort iterate_folded(const Lattice& lattice, const Reference* reference, const TileRequest& request, Samples& samples,
                      Cancel cancel) {
  return HWY_DYNAMIC_DISPATCH(iterate_folded_tile)(lattice, reference, request, samples, cancel);
}

}  // namespace mandelreel
#endif
