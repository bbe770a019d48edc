#pragma once

#include <span>
#include <vector>

#include "base/cancel.h"
#include "fractal/buddhabrot/request.h"

namespace mandelreel {

/// Weights of visits in whole numbers, so that their sums do not depend on the order. There is a plane of pixels for
/// each limit from the least up, and an orbit adds to the first that it escapes within. Threads may share it.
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

/// Adds the visits of those that escape, and of their mirror images.
void add_orbits(const DensityRequest& request, const OrbitBatch& seeds, Histogram& histogram, Cancel cancel);

}  // namespace mandelreel
