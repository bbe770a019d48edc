#pragma once

#include "render/plan/shot_plan.h"

namespace mandelreel {

/// What rendering a scene as H.264 would take on this machine.
struct Forecast {
  double samples = 0;
  double seconds = 0;       ///< Wall-clock time, with the available threads.
  double bytes = 0;         ///< Peak memory.
  std::uint64_t limit = 0;  ///< The highest iteration limit, or 0 if it is not known.
  /// Whether the scene's own samples were timed. If not, an ordinary cost is assumed.
  bool surveyed = false;
  std::vector<std::string> warnings;
};

/// Estimates a render's cost by timing some of the scene's own tiles, and the encoder. Drawing coarse views along the
/// path and timing stop after about two seconds, or for a long render up to four seconds later.
Forecast forecast(const Film& film);

}  // namespace mandelreel
