#pragma once

#include <span>
#include <vector>

#include "base/cancel.h"
#include "fractal/buddhabrot/request.h"

namespace mandelreel {

/// The summed weights of orbits' visits to each pixel. Weights are integers, so the sums do not depend on the order.
/// There is one plane of pixels for each distinct iteration limit, lowest first, and an orbit adds to the plane of the
/// first limit within which it escapes. Threads may share a histogram.
struct Histogram {
  std::vector<std::uint64_t> limits;
  std::vector<std::uint64_t> sums;

  explicit Histogram(const DensityRequest& request) : limits(request.limits.begin(), request.limits.end()) {
    std::ranges::sort(limits);
    limits.erase(std::unique(limits.begin(), limits.end()), limits.end());
    sums.resize(limits.size() * request.width * request.height);
  }
};

/// Values of c, each with the weight of its visits.
struct OrbitBatch {
  static constexpr std::size_t capacity = 4096;

  std::array<double, capacity> re;
  std::array<double, capacity> im;
  std::array<double, capacity> weight;
  std::size_t count = 0;
};

/// Adds to `histogram` the visits of the seeds' orbits that escape, and of their mirror images in the real axis.
void add_orbits(const DensityRequest& request, const OrbitBatch& seeds, Histogram& histogram, Cancel cancel);

}  // namespace mandelreel
