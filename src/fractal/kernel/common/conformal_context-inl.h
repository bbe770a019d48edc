// What the kernel's stages know about a tile of an analytic map. Under a stretch (a linear distortion of the view) its
// derivative is measured on the `ConformalLattice`, where it is still one complex number.

#if defined(MANDELREEL_FRACTAL_KERNEL_COMMON_CONFORMAL_CONTEXT_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef MANDELREEL_FRACTAL_KERNEL_COMMON_CONFORMAL_CONTEXT_INL_H
#undef MANDELREEL_FRACTAL_KERNEL_COMMON_CONFORMAL_CONTEXT_INL_H
#else
#define MANDELREEL_FRACTAL_KERNEL_COMMON_CONFORMAL_CONTEXT_INL_H
#endif

#include <hwy/highway.h>

#include "fractal/kernel/common/context-inl.h"

HWY_BEFORE_NAMESPACE();
namespace mandelreel::HWY_NAMESPACE {
namespace {

/// `Hybrids` is whether the formula may take several kinds of step in turn.
template <bool Hybrids>
struct ConformalContext : TileContext<Complex, Hybrids> {
  ConformalContext(const Lattice& given, std::size_t steps, const TileRequest& request, Samples& out,
                   SamplePlanes& kept, Cancel stop)
      : TileContext<Complex, Hybrids>(given, ConformalLattice(given).step, steps, request, out, kept, stop),
        lattice(given) {
    if (!lattice.is_stretched) return;
    this->origin = conformal(this->origin);
    this->log_farthest += std::log2(lattice.shape.widest);
    if (!this->clears_dust) return;
    for (double& resolving : kept.resolving_norms.values()) resolving /= lattice.shape.widest;
  }

  /// Converts a position in the tile to one in the conformal lattice, in whose samples d is measured.
  [[nodiscard]] Complex conformal(Complex position) const {
    return lattice.is_stretched ? lattice.shape.matrix(position) : position;
  }
  [[nodiscard]] HWY_INLINE ComplexVec conformal(ComplexVec position) const {
    return lattice.is_stretched ? all(lattice.shape.matrix.x) * position.re + all(lattice.shape.matrix.y) * position.im
                                : position;
  }

  /// The offset of a conformal position from the lattice's centre, over 2^axes.exponent.
  [[nodiscard]] HWY_INLINE ComplexVec offset(ComplexVec position) const {
    return (position + all(this->origin)) * all(this->axes.mantissa);
  }
  [[nodiscard]] Complex offset(std::size_t id) const {
    return (conformal(this->position_of(id)) + this->origin) * this->axes.mantissa;
  }

  ConformalLattice lattice;
  bool textbook = false;  ///< Whether `KernelOptions::textbook` applies to this tile, so that no steps are skipped.
};

}  // namespace
}  // namespace mandelreel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
