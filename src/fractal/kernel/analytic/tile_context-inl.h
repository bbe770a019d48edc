// What every stage of the kernel for z^p + c knows about the tile.

#if defined(MANDELREEL_FRACTAL_KERNEL_ANALYTIC_TILE_CONTEXT_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef MANDELREEL_FRACTAL_KERNEL_ANALYTIC_TILE_CONTEXT_INL_H
#undef MANDELREEL_FRACTAL_KERNEL_ANALYTIC_TILE_CONTEXT_INL_H
#else
#define MANDELREEL_FRACTAL_KERNEL_ANALYTIC_TILE_CONTEXT_INL_H
#endif

#include <hwy/highway.h>

#include "fractal/interior/interior.h"
#include "fractal/kernel/common/tile_basics-inl.h"

HWY_BEFORE_NAMESPACE();
namespace mandelreel::HWY_NAMESPACE {
namespace {

template <class Map>
struct TileContext : TileBasics {
  TileContext(Map formula, const Lattice& given, const Reference* deep, const TileRequest& request, Samples& out,
              SamplePlanes& kept, Cancel stop)
      : TileBasics(given, request, out, kept, stop),
        lattice(given),
        map(formula),
        reference(deep),
        options(given.options),
        validity(options.error_budget ? &Bla::all_steps : &Bla::each_step),
        plain_d_per_step(options.error_budget ? plain_exit_d_per_step : 0),
        counted_walk(options.adaptive_scheduling ? 1 : 0),

        textbook(wholes && given.options.textbook && deep == nullptr),
        step(lattice.step),
        plain_drift(drift(0)),
        interior(lattice, deep, request, stop) {
    if (!lattice.is_stretched) return;
    origin = conformal(origin);
    log_farthest += std::log2(lattice.shape.widest);
    if (!clears_dust) return;
    for (double& resolving : planes.resolving_norms.values()) resolving /= lattice.shape.widest;
  }

  /// From a position in the tile to one in the conformal lattice, in whose samples d is measured.
  [[nodiscard]] Complex conformal(Complex position) const {
    return lattice.is_stretched ? lattice.shape.matrix(position) : position;
  }
  [[nodiscard]] HWY_INLINE ComplexVec conformal(ComplexVec position) const {
    return lattice.is_stretched ? all(lattice.shape.matrix.x) * position.re + all(lattice.shape.matrix.y) * position.im
                                : position;
  }

  /// `Interior` describes the cycles afterwards.
  static void settle(std::size_t /*id*/, const auto& /*visit*/) {}

  /// The offset of a conformal position from the lattice's centre, over 2^step.exponent.
  [[nodiscard]] HWY_INLINE ComplexVec offset(ComplexVec position) const {
    return (position + all(origin)) * all(step.mantissa);
  }

  [[nodiscard]] Complex offset(std::size_t id) const { return (conformal(position_of(id)) + origin) * step.mantissa; }

  [[nodiscard]] HWY_INLINE ComplexVec plain_pixel(ComplexVec offset) const {
    return offset * all(pow2(step.exponent)) + all(centre);
  }

  [[nodiscard]] HWY_INLINE ComplexVec plain_c(ComplexVec offset) const {
    return julia ? all(constant) : plain_pixel(offset);
  }

  [[nodiscard]] Complex plain_c(Complex offset) const {
    return julia ? constant : offset * pow2(step.exponent) + centre;
  }

  /// What a step adds to d, over 2^unit.
  [[nodiscard]] Complex drift(std::int64_t unit) const { return julia ? Complex{} : step.narrow(unit); }
  [[nodiscard]] Complex drift() const { return plain_drift; }

  /// log2 of the share of its result that a BLA may drop where it is judged by itself. An error in
  /// that share moves a sample by as much of its distance from the reference.
  [[nodiscard]] double log_tolerance() const { return log_bla_step_tolerance - log_farthest; }

  /// Allows for the rounding of so many plain steps in a row.
  void count_plain_steps(double steps) { least_plain_d = std::max(least_plain_d, steps * plain_d_per_step); }

  ConformalLattice lattice;
  Map map;
  const Reference* reference;  ///< Null when plain doubles serve throughout.
  KernelOptions options;
  // What the options come to, so that the inner loops need not ask.
  Bla::Validity Bla::*validity;
  double plain_d_per_step;
  std::size_t counted_walk;  ///< What a walk adds to `Group::walks`.

  bool textbook;
  ComplexExp step;
  Complex plain_drift;
  Interior interior;
};

}  // namespace
}  // namespace mandelreel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
