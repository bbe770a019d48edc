#pragma once

#include "base/numeric/complex.h"
#include "director/common/chance.h"
#include "director/route/route.h"

namespace mandelreel {

/// A point just outside the whole set.
struct Outskirt {
  Complex at;
  double distance = 0;  ///< To the set, roughly.
};

/// Whether a region is of bare filaments, and not a valley.
inline bool is_sparse(MoveKind region) { return region == MoveKind::needle || region == MoveKind::antenna; }

/// One at random in a named region of the set of this power.
Outskirt point_in_region(MoveKind region, int power, Chance& chance);

}  // namespace mandelreel
