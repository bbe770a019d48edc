#pragma once

#include <optional>

#include "base/control.h"
#include "fractal/search/folded_minibrot.h"

namespace mandelreel {

// Searches for the end of a dive: a zoom from the whole set down to a minibrot, which is a miniature of the set.

/// The range of zooms to which a dive can be found, as powers of ten.
constexpr int least_dive_exponent = 2;
constexpr int most_dive_exponent = 5000;

/// What a search for a dive is asked to find.
struct DiveRequest {
  FloatExp zoom;  ///< The zoom near which the dive should end.
  std::uint64_t seed = 1;
  std::optional<Point> near;  ///< Where to look. If unset, the seed chooses.
  Formula formula;
};

/// Throws `InputError` if no dive can be found to this zoom.
void check_dive_depth(const FloatExp& zoom);

/// Steers down through detail to a minibrot near the zoom asked for, and returns the view that frames it. Equal
/// requests give equal dives. Throws `InputError` if the zoom is out of range or there is no boundary near
/// `request.near`.
Framing find_dive(const DiveRequest& request, const Control& control);

/// The minibrots of a dive that passes one or two on its way, where the depth has room for them. The last in the list
/// is the dive's end.
std::vector<Framing> find_dive_past_minibrots(const DiveRequest& request, const Control& control);

/// The closest view about `request.near` that has some of the boundary in it, in z^power + c.
View view_near(const DiveRequest& request, Cancel cancel);

/// The uncertainty of a typed point, in units of the plane: three units of its last decimal place.
FloatExp typed_radius(const Point& point);

}  // namespace mandelreel
