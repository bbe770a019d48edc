#pragma once

#include <vector>

#include "base/cancel.h"
#include "fractal/buddhabrot/request.h"

namespace mandelreel {

/// A cell of the c plane from which orbits are sampled.
struct ImportanceCell {
  Cell cell;
  double multiplicity = 1;  ///< The cell's weight: 1 / the probability with which it was kept.
  double hits = 0;          ///< An estimate of how many times one orbit from the cell visits the view.
  bool on_edge = false;     ///< Whether the orbit of the cell's centre is long, so that the cell is near the set.

  /// The cell's estimated visits to the view, integrated over its area and weighted by `multiplicity`.
  [[nodiscard]] double visits() const { return multiplicity * cell.area() * hits; }
};

/// Finds the cells of the c plane whose orbits visit a view, for importance sampling.
///
/// Cells are split until their orbits often visit the view. Ball arithmetic drops the cells whose orbits never can.
/// Cells whose orbits seldom do are thinned by Russian roulette: each survivor stands for those that were dropped. The
/// estimates only guide the sampling: every cell that could add to a density may be kept, so the expected densities are
/// exact.
std::vector<ImportanceCell> importance_map(const DensityRequest& request, Cancel cancel);

}  // namespace mandelreel
