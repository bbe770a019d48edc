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
  Stretch stretch;           ///< Only for a formula that `is_stepped`.

  /// The least distance between samples, in the plane.
  [[nodiscard]] FloatExp spacing() const { return stretch.thinnest(abs(step)); }
  /// From offsets in samples to those in the plane.
  [[nodiscard]] MatrixExp axes() const { return MatrixExp(stretch.to_plane()) * matrix_of(step); }
  /// An offset in the plane, in samples.
  [[nodiscard]] ComplexExp in_samples(const ComplexExp& offset) const {
    return applied(stretch.to_picture(), offset) / step;
  }
};

/// The part of a lattice that one call iterates.
struct TileRequest {
  std::int64_t x = 0;  ///< The lattice position of the tile's first sample.
  std::int64_t y = 0;
  int width = tile_side;  ///< Rounded up to a multiple of 8.
  int height = tile_side;
  bool skip_even = false;  ///< Leave out samples with even x and y: a coarser tile has them.
  /// If not null, where the samples lie in place of their own places. Only for a formula that `is_stepped`.
  const Plane<Complex>* positions = nullptr;
};

}  // namespace mandelreel
