#pragma once

#include "base/numeric/complex.h"
#include "director/common/chance.h"
#include "director/route/route.h"

namespace mandelreel {

// The named regions of the set's edge in which a generated zoom can begin.

/// A point just outside the whole set.
struct Outskirt {
  Complex at;
  double distance = 0;  ///< An estimate of the distance to the set, in units of the plane.
};

/// Whether a region is of bare filaments, and not a valley.
inline bool is_sparse(MoveKind region) { return region == MoveKind::needle || region == MoveKind::antenna; }

/// A random point just outside the set of z^power + c, in a named region such as the seahorse valley.
Outskirt point_in_region(MoveKind region, int power, Chance& chance);

}  // namespace mandelreel
