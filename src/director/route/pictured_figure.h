#pragma once

#include "director/route/figure.h"

namespace mandelreel {

/// The figure that a view shows, taken to be its samples of highest count. Nothing if the view has too little detail.
std::optional<Figure> pictured_figure(const View& view, int power, Cancel cancel);

}  // namespace mandelreel
