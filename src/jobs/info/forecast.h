#pragma once

#include "render/plan/shot_plan.h"

namespace mandelreel {

/// What rendering a scene as H.264 would take on this machine.
struct Forecast {
  double samples = 0;
  double seconds = 0;  ///< On the clock, with the threads at hand.
  double bytes = 0;
  std::uint64_t limit = 0;  ///< 0 if it is not known.
  bool surveyed = false;    ///< If not, samples are taken to be of an ordinary cost.
  std::vector<std::string> warnings;
};

/// Times a sample of the scene's own tiles, and the encoder. It takes little more than a second at most.
Forecast forecast(const Scene& scene);

}  // namespace mandelreel
