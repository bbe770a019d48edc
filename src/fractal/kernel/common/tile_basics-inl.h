// What every stage of a kernel knows about the tile, whatever the formula.
//
// `TileBasics` is the base of `TileContext` (context-inl.h), and so of the `tile` that each stage takes. z is an
// orbit's value, and d its derivative by the sample's position. *Plain* steps are those in doubles, without
// perturbation.

#if defined(MANDELREEL_FRACTAL_KERNEL_COMMON_TILE_BASICS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef MANDELREEL_FRACTAL_KERNEL_COMMON_TILE_BASICS_INL_H
#undef MANDELREEL_FRACTAL_KERNEL_COMMON_TILE_BASICS_INL_H
#else
#define MANDELREEL_FRACTAL_KERNEL_COMMON_TILE_BASICS_INL_H
#endif

#include <hwy/highway.h>

#include "base/cancel.h"
#include "fractal/formula/complex_vector-inl.h"
#include "fractal/kernel/common/rebase_order.h"
#include "fractal/samples/grain.h"
#include "fractal/samples/tolerances.h"

HWY_BEFORE_NAMESPACE();
namespace mandelreel::HWY_NAMESPACE {
namespace {

/// The cost of each way of advancing one lane, in plain steps of z² + c. These feed `Effort::steps`, and so the frame
/// ranges of a render that is split into parts depend on them.
struct MoveCosts {
  std::size_t plain_step;
  std::size_t two_perturbed_steps;
  std::size_t careful_step;  ///< One perturbed step with rescaling.
  std::size_t bla;           ///< One bilinear approximation.
};

namespace cost {
constexpr MoveCosts conformal{1, 3, 4, 2};
constexpr MoveCosts skewed{2, 8, 8, 12};
constexpr std::size_t plain_run_of_probes = 24;  ///< One probe's run of plain steps, with the test of the series.
constexpr std::size_t fresh_sample = 24;         ///< Starting a sample from z₀, and finishing it.
constexpr std::size_t sample_from_series = 40;
constexpr std::size_t jump = 100;         ///< One jump: a polynomial that replaces many plain steps.
constexpr std::size_t return_visit = 24;  ///< Queueing a sample for a return map.
constexpr std::size_t return_map = 2;     ///< A return map costs this, plus its degree.
constexpr std::size_t return_test = 6;    ///< Testing a sample after one or more return maps.
/// A step of a written formula (one that the user typed as expressions) costs this, plus its `Routine::cost`.
constexpr std::size_t written_step = 2;
constexpr std::size_t rescaled_step = 3;   ///< How many times that a written step costs with rescaling.
constexpr std::size_t exact_step = 1'000;  ///< How many times that it costs in multiprecision.
}  // namespace cost

/// The exponent by which to rescale offsets of size 2^log_size, or 0 if they need no rescaling.
HWY_INLINE std::int64_t unit_for(double log_size) {
  return log_size > log_rescale_below ? 0 : static_cast<std::int64_t>(log_size);
}

/// A value for each of a tile's samples, read and written by their ids. The id −1, of an empty lane, has a spare slot.
class SamplePlane {
 public:
  [[nodiscard]] std::span<double, tile_area> values() { return std::span(values_).subspan<1>(); }

  [[nodiscard]] HWY_INLINE Vec read(Vec ids) const {
    return hn::GatherIndex(tag, &values_[1], hn::ConvertTo(hn::RebindToSigned<Tag>(), ids));
  }

  HWY_INLINE void write(Vec ids, Vec value) {
    hn::ScatterIndex(value, tag, &values_[1], hn::ConvertTo(hn::RebindToSigned<Tag>(), ids));
  }

 private:
  std::array<double, tile_area + 1> values_{};
};

/// The channels that build up a value over an orbit's steps. That value is the sample's *accumulator*.
constexpr std::array accumulated_channels{Channel::stripe_average, Channel::cross_trap, Channel::ring_trap,
                                          Channel::point_trap};
constexpr std::size_t accumulator_count = accumulated_channels.size();

/// The values that are kept by sample id, and so need not move through the queues.
struct SamplePlanes {
  std::array<SamplePlane, accumulator_count> accumulators;
  /// The |d|² at which each sample stops as dust: detail finer than the samples (see `Dust`).
  SamplePlane resolving_norms;
};

/// Roughly the greatest distance of a tile's samples from the lattice's centre, in sample spacings. `origin` is the
/// tile's corner.
inline double farthest_from(Complex origin, const TileRequest& request) {
  double farthest = extent(origin) + 1.5 * tile_side;
  if (request.positions == nullptr) return farthest;
  for (const Complex position : *request.positions) farthest = std::max(farthest, abs(origin + position));
  return farthest;
}

/// One tile's settings and outputs. Results go to `out`, and `kept` is working space that the thread reuses.
struct TileBasics {
  TileBasics(const Lattice& lattice, const TileRequest& request, Samples& out, SamplePlanes& kept, Cancel stop)
      : julia(lattice.formula.is_julia()),
        detailed(out.channels.any_of(stepwise_channels)),
        stripes(out.channels.has(Channel::stripe_average)),
        traps(out.channels.any_of(trap_channels)),
        wholes(out.channels.has(Channel::whole_count)),
        clears_dust(lattice.dust.has_value()),
        origin(lattice.origin + Complex{static_cast<double>(request.x), static_cast<double>(request.y)}),
        centre(lattice.centre.narrow()),
        constant(lattice.formula.constant.narrow()),
        limit(static_cast<double>(lattice.limit)),
        escape_norm(lattice.formula.escape_norm()),
        per_log_power(1 / std::log(lattice.formula.mean_power())),
        log_farthest(rough_log2(farthest_from(origin, request))),
        log_merged(static_cast<double>(std::min<std::int64_t>(lattice.axes().exponent, 0) * lattice.formula.power() +
                                       log_merged_margin)),
        scattered(request.positions),
        samples(out),
        planes(kept),
        cancel(stop) {
    for_each_accumulator(
        [&](std::size_t accumulator) { std::ranges::fill(planes.accumulators[accumulator].values(), 0); });
    if (clears_dust) find_resolving_norms(lattice, request, planes.resolving_norms.values());
  }

  /// Calls `visit` with the index in `accumulated_channels` of each such channel that the tile holds.
  template <class Visit>
  HWY_INLINE void for_each_accumulator(const Visit& visit) const {
    for (std::size_t accumulator = 0; accumulator < accumulator_count; ++accumulator) {
      if (samples.channels.has(accumulated_channels[accumulator])) visit(accumulator);
    }
  }

  /// A sample's position from the tile's corner, in sample spacings.
  [[nodiscard]] Complex position_of(std::size_t id) const {
    if (HWY_UNLIKELY(scattered != nullptr)) return (*scattered)[id];
    const std::size_t row = id / tile_side;
    return {static_cast<double>(id % tile_side), static_cast<double>(row)};
  }

  /// The least |d| with which a sample may leave perturbation.
  [[nodiscard]] double plain_entry_d() const { return plain_entry_margin * least_plain_d; }

  /// Beyond this |z|² a sample goes to be finished.
  [[nodiscard]] double bailout_norm() const { return detailed ? escape_norm : escape_norm + clear_escape_margin; }

  bool julia;
  bool detailed;  ///< Whether the last steps are examined one by one, for `stepwise_channels`.
  bool stripes;
  bool traps;
  bool wholes;  ///< Whether the tile holds `Channel::whole_count`.
  bool clears_dust;
  Complex origin;        ///< The tile's corner from the lattice's centre, in sample spacings.
  Complex centre;        ///< The lattice's centre in the plane, rounded to doubles.
  Complex constant;      ///< A Julia set's c, rounded to doubles.
  double limit;          ///< The iteration limit.
  double escape_norm;    ///< The square of the escape radius.
  double per_log_power;  ///< 1 / ln of the formula's mean power.
  double log_farthest;   ///< log2 of the farthest sample's distance from the reference, in sample spacings.
  /// In a Julia set, log2 of the |d| below which a sample's neighbourhood has merged into one orbit.
  double log_merged;
  const Plane<Complex>* scattered;  ///< `TileRequest::positions`; null for a regular grid.
  /// The |d| below which a sample returns from plain doubles to perturbation.
  double least_plain_d = plain_exit_d;
  Samples& samples;
  SamplePlanes& planes;
  Cancel cancel;
  Effort effort;
};

}  // namespace
}  // namespace mandelreel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
