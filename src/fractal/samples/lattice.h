#pragma once

#include "base/numeric/stretch.h"
#include "fractal/formula/formula.h"
#include "fractal/samples/dust.h"
#include "fractal/samples/samples.h"

namespace mandelreel {

/// Which shortcuts the kernel takes.
struct KernelOptions {
  /// Make the errors of a sample's bilinear approximations (BLAs) and plain steps share one budget. Otherwise each
  /// error is judged by itself. A *plain* step is one in doubles, without perturbation.
  bool error_budget = true;
  /// Prove samples to be inside the set. Otherwise wait for their orbits to settle.
  bool interior_proofs = true;
  /// Adapt the lengths of plain passes and perturbed walks, and the regrouping of batches, to how the samples behave.
  /// Otherwise the kernel follows a fixed schedule.
  bool adaptive_scheduling = true;
  /// Do the same arithmetic on every kind of processor, even where fused multiply-add is slow.
  bool portable = false;
  /// Skip no steps for `Channel::whole_count`, so that the count is exactly what a textbook's loop in doubles gives.
  /// This has no effect on a tile that has a reference orbit.
  bool textbook = false;
  /// Iterate a written formula (one that the user typed as expressions) as z² + m where it has a `QuadraticForm`.
  /// Otherwise the formula's own steps are run.
  bool quadratic_forms = true;
  /// Compile a written formula's steps to machine code, where the processor allows. This option changes no count.
  bool machine_code = true;
  /// Skip plain steps by *jumps*, the polynomials of a `JumpTable`. Needs `error_budget`.
  bool jumps = true;
  /// Skip the steps after a pass near 0 by *return maps*, the polynomials of a `ReturnTable`. Needs `error_budget`.
  bool return_maps = true;
  /// In a long pass of plain steps, use a cheap test to pass over the runs of steps in which no sample ends. This
  /// option changes no result.
  bool quiet_runs = true;
};

/// A square grid of samples, with all that a kernel needs to iterate them. Sample (x, y) lies step × (origin + x + iy)
/// from the centre, in the *stretched plane*: the plane as the picture shows it, after the linear distortion `stretch`.
struct Lattice {
  Formula formula;
  Point centre;
  ComplexExp step;          ///< The offset from one sample to the next in its row, in the stretched plane.
  Complex origin;           ///< The position of sample (0, 0) from `centre`, in sample spacings.
  std::uint64_t limit = 0;  ///< The iteration limit.
  KernelOptions options;
  std::optional<Dust> dust;  ///< Set if dust (detail finer than the samples) is to be cleared.
  Stretch stretch;

  /// The least distance between samples, in the plane.
  [[nodiscard]] FloatExp spacing() const { return stretch.thinnest(abs(step)); }
  /// The matrix that takes an offset in samples to an offset in the plane.
  [[nodiscard]] MatrixExp axes() const { return MatrixExp(stretch.to_plane()) * matrix_of(step); }
  /// Converts an offset in the plane to an offset in samples.
  [[nodiscard]] ComplexExp in_samples(const ComplexExp& offset) const {
    return applied(stretch.to_picture(), offset) / step;
  }
};

/// A lattice with its stretch taken out. An analytic map needs only a complex derivative on it, and discs stay discs.
struct ConformalLattice : Lattice {
  /// The linear map from positions in the stretched lattice to positions in the conformal one. The map shortens no
  /// vector, and lengthens none by more than the factor `widest`.
  struct Shape {
    Matrix matrix = Matrix::identity();
    double widest = 1;
  };

  bool is_stretched;
  Shape shape;

  explicit ConformalLattice(const Lattice& given) : Lattice(given), is_stretched(!given.stretch.is_none()) {
    if (!is_stretched) return;
    const Complex along = step.mantissa * (1 / abs(step.mantissa));
    shape = {Matrix::of(conj(along)) * stretch.to_plane() * Matrix::of(along) * std::sqrt(stretch.factor),
             stretch.factor};
    step = step * (1 / std::sqrt(stretch.factor));
    origin = shape.matrix(origin);
    stretch = {};
  }
};

/// The part of a lattice that one call of `iterate` computes.
struct TileRequest {
  std::int64_t x = 0;  ///< The lattice position of the tile's first sample.
  std::int64_t y = 0;
  int width = tile_side;  ///< In samples. The kernel rounds `width` and `height` up to multiples of 8.
  int height = tile_side;
  bool skip_even = false;  ///< Leave out samples with even x and y: a coarser tile has them.
  /// If not null, each sample's position from the tile's corner, in sample spacings, in place of the regular grid.
  const Plane<Complex>* positions = nullptr;
};

}  // namespace mandelreel
