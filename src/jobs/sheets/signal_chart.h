#pragma once
// A song's signals against the video's time.

#include "scene/model/scene.h"

namespace mandelreel {

/// A signal's mean in each of so many equal parts of the video.
std::vector<double> signal_means(const Scene& scene, Signal signal, int parts);

/// A line of bars for each signal.
std::string signal_lines(const Scene& scene);

/// A row for each signal, with a mark at each of some times.
Picture signal_chart(const Scene& scene, int width, std::span<const double> marked);

}  // namespace mandelreel
