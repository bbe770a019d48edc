#pragma once

#include "director/common/chance.h"
#include "fractal/search/nucleus.h"

namespace mandelreel {

/// Points on the edge of a set, in a coarse picture of a view. Each is within `spacing` of the edge.
struct EdgePoints {
  std::vector<Point> points;
  FloatExp spacing;
};

EdgePoints edge_points(const Formula& formula, const View& view, Cancel cancel);

/// Small copies in a view of a written formula (one that the user typed), whose sizes are near `wanted`, the most
/// attractive first. The formula must have `Capabilities::routes`.
std::vector<Nucleus> copies_in(const Formula& formula, const View& view, const FloatExp& wanted, Chance& chance,
                               Cancel cancel);

/// Whether a view of a small copy shows one whole, by the share of it that is inside the set.
bool shows_a_copy(const Formula& formula, const View& view, std::uint64_t period, Cancel cancel);

}  // namespace mandelreel
