#include "fractal/kernel/written_kernel.h"

#include <memory>

// clang-format off
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "fractal/kernel/written_kernel.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>
#include "fractal/kernel/series/squares-inl.h"
#include "fractal/kernel/written/finish-inl.h"
#include "fractal/kernel/written/inside_orbits-inl.h"
#include "fractal/kernel/written/probe_moves-inl.h"
#include "fractal/kernel/written/stranded-inl.h"
// clang-format on

HWY_BEFORE_NAMESPACE();
namespace mandelreel::HWY_NAMESPACE {
namespace {

/// `Kind` is the type of the formula's derivative.
template <class Kind>
Effort iterate_compiled(const Lattice& lattice, const std::shared_ptr<const WrittenMap>& map,
                        const WrittenReference* reference, const TileRequest& request, Samples& samples,
                        Cancel cancel) {
  thread_local const auto work = std::make_unique<WrittenWorkspace<Kind>>();
  WrittenTile<Kind> tile(lattice, map, reference, request, samples, *work, cancel);
  if constexpr (is_conformal<Kind>) {
    map->has_series() ? TileRun(tile, *work, request).run() : run_without_series(tile, *work, request);
  } else {
    run_without_series(tile, *work, request);
  }
  end_dust(tile);
  describe_cycles(tile);
  iterate_stranded(tile);
  tile.detailed ? finish_written<true>(tile) : finish_written<false>(tile);
  if (samples.channels.has(Channel::inside_orbit)) describe_inside_orbits(tile, request);
  return tile.effort;
}

Effort iterate_written_tile(const Lattice& lattice, const WrittenReference* reference, const TileRequest& request,
                            Samples& samples, Cancel cancel) {
  const std::shared_ptr<const WrittenMap> map = reference != nullptr ? reference->map : WrittenMap::of(lattice.formula);
  return map->analytic ? iterate_compiled<Complex>(lattice, map, reference, request, samples, cancel)
                       : iterate_compiled<Matrix>(lattice, map, reference, request, samples, cancel);
}

}  // namespace
}  // namespace mandelreel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace mandelreel {

HWY_EXPORT(iterate_written_tile);

namespace {

/// Whether a tile may be iterated as z² + m: treating m as linear in c must move no sample by more than
/// `series_tolerance`, and no channel may depend on z itself.
bool is_served_by(const QuadraticForm& form, const Lattice& lattice, const TileRequest& request, Channels channels) {
  const double farthest =
      abs(lattice.origin + Complex{static_cast<double>(request.x), static_cast<double>(request.y)}) + 2 * tile_side;
  const FloatExp reach = widest(lattice.axes()) * farthest;
  return request.positions == nullptr && !channels.any_of(stepwise_channels) &&
         form.bend * reach * reach < lattice.spacing() * series_tolerance;
}

/// The lattice of the same samples in the m plane of z² + m.
Lattice in_plane_of(const QuadraticForm& form, Lattice lattice) {
  lattice.formula = {};
  lattice.centre = form.centre;
  lattice.step = lattice.step * form.slope;
  lattice.stretch.angle += arg(form.slope.mantissa) * 180 / std::numbers::pi;
  if (!lattice.dust) return lattice;
  const auto moved = [&](Dust::Focus& focus) { focus = {focus.offset * form.slope, focus.height * abs(form.slope)}; };
  if (lattice.dust->own) moved(*lattice.dust->own);
  if (!lattice.dust->foci) return lattice;
  Dust::Foci foci = *lattice.dust->foci;
  std::ranges::for_each(foci.all, moved);
  lattice.dust->foci = std::make_shared<const Dust::Foci>(std::move(foci));
  return lattice;
}

}  // namespace

Effort iterate_written(const Lattice& lattice, const WrittenReferences* reference, const TileRequest& request,
                       Samples& samples, Cancel cancel) {
  const auto* quadratic = reference != nullptr && reference->quadratic() ? &*reference->quadratic() : nullptr;
  if (quadratic != nullptr && lattice.options.quadratic_forms &&
      is_served_by(quadratic->form, lattice, request, samples.channels)) {
    const Effort effort =
        iterate(in_plane_of(quadratic->form, lattice), quadratic->reference.get(), request, samples, cancel);
    for (double& count : samples.count) count += quadratic->form.count_shift;
    return effort;
  }
  return HWY_DYNAMIC_DISPATCH(iterate_written_tile)(
      lattice, reference != nullptr ? &reference->interpreted(cancel) : nullptr, request, samples, cancel);
}

}  // namespace mandelreel
#endif
