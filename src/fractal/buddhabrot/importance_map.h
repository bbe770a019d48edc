#pragma once

#include <vector>

#include "base/cancel.h"
#include "fractal/buddhabrot/request.h"

namespace mandelreel {

/// A cell of the c plane from which orbits are sampled.
struct ImportanceCell {
  Cell cell;
  double multiplicity = 1;  ///< 1 over the chance with which it was kept.
  double hits = 0;          ///< An estimate of one orbit's visits to the view.
  bool on_edge = false;     ///< Its middle orbit is long.

  [[nodiscard]] double visits() const { return multiplicity * cell.area() * hits; }
};

/// Finds where the orbits that visit a view come from.
///
/// Cells are split until their orbits often do. Ball arithmetic drops those whose orbits never can. Of the many that
/// seldom do, each is kept by chance, and stands for those that were not. The estimates only steer: every cell that
/// could add to a density has a chance, so the expected densities are exact.
std::vector<ImportanceCell> importance_map(const DensityRequest& request, Cancel cancel);

}  // namespace mandelreel
