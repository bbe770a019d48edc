#pragma once

#include <array>
#include <cstdint>
#include <vector>

namespace mandelreel {

constexpr int tile_side = 64;
constexpr std::size_t tile_area = std::size_t{tile_side} * tile_side;

/// Where a tile's sample lies in each of its arrays.
constexpr std::size_t tile_index(int x, int y) {
  return static_cast<std::size_t>(y) * tile_side + static_cast<std::size_t>(x);
}

/// What to find out about samples beyond their smooth count, distance and slope. Each costs speed.
struct Extras {
  bool whole_counts = false;
  bool stripes = false;

  [[nodiscard]] bool any() const { return whole_counts || stripes; }

  friend bool operator==(const Extras&, const Extras&) = default;
};

/// A tile of raw samples, row by row.
struct Samples {
  template <class T>
  using Plane = std::array<T, tile_area>;

  /// The greatest distance. Samples inside the set have it too, so that nothing shades them.
  static constexpr float far = 1e30F;

  Plane<double> count;    ///< The smooth count; infinite inside the set.
  Plane<float> distance;  ///< |z| ln|z| / |dz/dc|, in samples.
  Plane<float> slope_x;   ///< The unit vector that points away from the set, along the tile's axes.
  Plane<float> slope_y;
  std::vector<double> whole;  ///< The first n with z beyond the escape radius, if asked for.
  std::vector<float> stripe;  ///< The stripe average, if asked for.
};

/// What iterating some samples took.
struct Effort {
  std::uint64_t samples = 0;
  std::uint64_t steps = 0;      ///< Vector-lane steps: a cost that does not depend on the machine.
  std::uint64_t undecided = 0;  ///< Samples that reached the limit, neither escaped nor proved inside.

  Effort& operator+=(const Effort& more) {
    samples += more.samples;
    steps += more.steps;
    undecided += more.undecided;
    return *this;
  }
};

}  // namespace mandelreel
