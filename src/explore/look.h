#pragma once

#include "plan/probe.h"

namespace mandelreel {

/// A quick look at a view of the Mandelbrot set that belongs to no scene.
inline Probe look_at(const View& view, Size size, Cancel cancel) {
  References references;
  const Anchor anchor({}, {view.centre, view.height() * 0.5, max_orbit_length / 8, true}, {});
  return probe_view({view, size, {}}, anchor, references, cancel);
}

}  // namespace mandelreel
