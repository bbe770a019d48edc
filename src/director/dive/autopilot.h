#pragma once

#include <optional>

#include "base/control.h"
#include "fractal/search/folded_minibrot.h"

namespace mandelreel {

constexpr int least_dive_exponent = 2;
constexpr int most_dive_exponent = 5000;

struct DiveRequest {
  FloatExp zoom;
  std::uint64_t seed = 1;
  std::optional<Point> near;
  Formula formula;
};

/// Throws `InputError` if no dive can be found to this zoom.
void check_dive_depth(const FloatExp& zoom);

/// Steers down through detail to a small copy of the set near the zoom asked for, and returns the
/// view that frames it. Equal requests give equal dives. Throws `InputError` if the zoom is out of
/// range or there is no boundary near the point.
Framing find_dive(const DiveRequest& request, const Control& control);

/// The copies along a dive that passes one or two on its way, where the depth has room for them. The last is the end.
std::vector<Framing> find_dive_past_minibrots(const DiveRequest& request, const Control& control);

/// The closest view about `request.near` that has some of the boundary in it, in z^power + c.
View view_near(const DiveRequest& request, Cancel cancel);

/// How closely a typed point is meant: a few units of its last digit.
FloatExp typed_radius(const Point& point);

}  // namespace mandelreel
