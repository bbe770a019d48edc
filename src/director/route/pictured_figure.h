#pragma once

#include "director/route/figure.h"

namespace mandelreel {

/// The figure that a view shows, taken to be its highest counts. Nothing if it shows too little.
std::optional<Figure> pictured_figure(const View& view, int power, Cancel cancel);

}  // namespace mandelreel
