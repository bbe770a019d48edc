#pragma once

#include "director/route/figure.h"

namespace mandelreel {

/// The `Figure` (a shape such as an embedded Julia set, as a list of points to zoom in on) that a view shows, taken to
/// be its samples of highest iteration count. Nothing if the view has too little detail.
std::optional<Figure> pictured_figure(const View& view, const Formula& formula, Cancel cancel);

}  // namespace mandelreel
