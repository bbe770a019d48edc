#pragma once

#include "base/numeric/complex.h"
#include "director/chance.h"
#include "director/route.h"

namespace mandelreel {

/// A point just outside the whole set.
struct Outskirt {
  Complex at;
  double distance = 0;  ///< To the set, roughly.
};

/// Whether a region is of bare filaments, and not a valley.
inline bool is_sparse(StepKind region) { return region == StepKind::needle || region == StepKind::antenna; }

/// One at random in a named region of the set of this power.
Outskirt point_in_region(StepKind region, int power, Chance& chance);

}  // namespace mandelreel
