#include "fractal/kernel/folded_kernel.h"

#include <memory>

// clang-format off
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "fractal/kernel/folded_kernel.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>
#include "fractal/kernel/common/finish-inl.h"
#include "fractal/kernel/common/fresh_samples-inl.h"
#include "fractal/kernel/common/plain-inl.h"
#include "fractal/kernel/common/release-inl.h"
#include "fractal/kernel/folded/interior-inl.h"
// clang-format on

HWY_BEFORE_NAMESPACE();
namespace mandelreel::HWY_NAMESPACE {
namespace {

Effort iterate_folded_tile(const Lattice& lattice, const FoldedReference* reference, const TileRequest& request,
                           Samples& samples, Cancel cancel) {
  thread_local const auto work = std::make_unique<FoldedWorkspace>();
  FoldedMap tile(lattice, reference, request, samples, work->planes, cancel);
  run_without_series(tile, *work, request);
  finish(tile, work->plain);
  describe_cycles(tile);
  return tile.effort;
}

}  // namespace
}  // namespace mandelreel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace mandelreel {

HWY_EXPORT(iterate_folded_tile);

Effort iterate_folded(const Lattice& lattice, const FoldedReference* reference, const TileRequest& request,
                      Samples& samples, Cancel cancel) {
  return HWY_DYNAMIC_DISPATCH(iterate_folded_tile)(lattice, reference, request, samples, cancel);
}

}  // namespace mandelreel
#endif
