#pragma once

#include <optional>
#include <span>

#include "base/cancel.h"
#include "fractal/search/critical_orbit.h"

namespace mandelreel {

/// The centre of a spiral: a Misiurewicz point, which is a c whose orbit lands on a repelling cycle.
struct SpiralCentre {
  Point centre;
  /// The cycle's multiplier. The picture repeats when zoomed by its modulus and turned by its argument.
  Complex multiplier;
  std::uint64_t landing = 0;  ///< A step at which the orbit is on the cycle.
  std::uint64_t cycle = 0;    ///< The steps to which `multiplier` belongs.
  FloatExp leg{};             ///< How fast the orbit moves from the cycle at step `landing`, as c moves.
};

struct SpiralSearch {
  Point near;
  FloatExp radius;
  FloatExp error;  ///< How closely to locate the centre, in units of the plane.
  CriticalFormula formula;
  /// The orbit is examined every `stride` steps. A minibrot's period as the stride finds that minibrot's own spirals.
  std::uint64_t stride = 1;
  double least_turn = 0;  ///< The least angle by which each repeat of the picture must turn, in degrees.
  /// The least doublings of zoom in one repeat, per step of the cycle. The lower this is, the more iterations a zoom
  /// into the spiral takes.
  double least_growth = 0;
  std::uint64_t most_steps = 0;  ///< The most steps that the orbit may take to land on the cycle.
  /// The most zoom in one repeat. Where it is much over 1.5 there is only a branch's tip, with no turns to see.
  double most_factor = HUGE_VAL;
};

/// Finds a simple Misiurewicz point within about `search.radius` of `search.near`, at any zoom and for any
/// `CriticalFormula`. Returns nothing if it finds none. `steps` gains the steps of orbits that were taken.
std::optional<SpiralCentre> find_spiral_centre(const SpiralSearch& search, std::uint64_t& steps, Cancel cancel);

}  // namespace mandelreel
