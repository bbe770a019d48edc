#pragma once

#include "base/numeric/stretch.h"
#include "fractal/formula/formula.h"
#include "fractal/samples/dust.h"
#include "fractal/samples/samples.h"

namespace mandelreel {

/// Which shortcuts the kernel takes.
struct KernelOptions {
  /// The errors of a sample's BLAs and plain steps share one budget. Otherwise each is judged by itself.
  bool error_budget = true;
  /// Prove samples to be inside the set. Otherwise wait for their orbits to settle.
  bool interior_proofs = true;
  /// Fit passes, batches and walks to how the samples behave. Otherwise they follow a fixed schedule.
  bool adaptive_scheduling = true;
  /// Take the same steps on every kind of processor, however slowly.
  bool portable = false;
  /// Take every step of a whole count, so that it is exactly what a textbook's loop in doubles gives.
  bool textbook = false;
  /// Iterate a written formula as z² + m where it is one. Otherwise it is interpreted.
  bool quadratic_forms = true;
  /// With an error budget, skip plain steps by a `JumpTable`.
  bool jumps = true;
  /// In a long pass of plain steps, judge only the runs that decide something. It changes no result.
  bool quiet_runs = true;
};

/// A square grid of samples: (x, y) lies step × (origin + x + iy) from the centre, in the stretched plane.
struct Lattice {
  Formula formula;
  Point centre;
  ComplexExp step;
  Complex origin;
  std::uint64_t limit = 0;
  KernelOptions options;
  std::optional<Dust> dust;  ///< If it is cleared.
  Stretch stretch;

  /// The least distance between samples, in the plane.
  [[nodiscard]] FloatExp spacing() const { return stretch.thinnest(abs(step)); }
  /// From offsets in samples to those in the plane.
  [[nodiscard]] MatrixExp axes() const { return MatrixExp(stretch.to_plane()) * matrix_of(step); }
  /// An offset in the plane, in samples.
  [[nodiscard]] ComplexExp in_samples(const ComplexExp& offset) const {
    return applied(stretch.to_picture(), offset) / step;
  }
};

/// A lattice with its stretch taken out. An analytic map needs only a complex derivative on it, and discs stay discs.
struct ConformalLattice : Lattice {
  /// Takes positions in the stretched lattice to those in this one. It shortens none, and lengthens none by more than
  /// `widest`.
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

/// The part of a lattice that one call iterates.
struct TileRequest {
  std::int64_t x = 0;  ///< The lattice position of the tile's first sample.
  std::int64_t y = 0;
  int width = tile_side;  ///< Rounded up to a multiple of 8.
  int height = tile_side;
  bool skip_even = false;  ///< Leave out samples with even x and y: a coarser tile has them.
  /// If not null, where the samples lie in place of their own places.
  const Plane<Complex>* positions = nullptr;
};

}  // namespace mandelreel
