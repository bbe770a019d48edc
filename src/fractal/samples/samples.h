#pragma once

#include <array>
#include <cmath>

#include "base/buffer.h"
#include "fractal/samples/channels.h"

namespace mandelreel {

/// The |z| beyond which `Channel::angle` records z. A smaller radius would give wider but less smooth field lines.
constexpr double angle_radius = 32;

/// The most steps of an orbit that `Channel::inside_orbit` looks at.
constexpr std::uint64_t longest_inside_orbit = 4096;

constexpr int tile_side = 64;  ///< In samples.
constexpr std::size_t tile_area = std::size_t{tile_side} * tile_side;

/// Where a tile's sample lies in each of its arrays.
constexpr std::size_t tile_index(int x, int y) {
  return static_cast<std::size_t>(y) * tile_side + static_cast<std::size_t>(x);
}

/// A value for each sample of a tile, row by row.
template <class T>
using Plane = std::array<T, tile_area>;

/// A tile of samples as the kernels compute them, before colouring, row by row. The planes of channels that it does not
/// hold are empty.
struct Samples {
  /// The cap on `distance`, in sample spacings. Samples inside the set have it too, so that nothing shades them.
  static constexpr float far = 1e30F;

  Channels channels;
  /// The smooth iteration count; infinite inside the set. In cleared dust (detail finer than the samples), the resolved
  /// count that `Dust` defines.
  Buffer<double> count;
  Buffer<float> distance;  ///< The distance estimate |z| ln|z| / |dz/dc|, in sample spacings; 0 in cleared dust.
  Buffer<float> slope_x;   ///< The unit vector that points away from the set, along the tile's axes.
  Buffer<float> slope_y;
  Buffer<double> whole;  ///< The whole count: the first step n with z beyond the escape radius.
  Buffer<float> stripe;  ///< The stripe average.
  /// Inside the set, `period` is that of the attracting cycle, in steps, and `depth` is the interior distance estimate
  /// in sample spacings, which is up to four times too large. Both are 0 outside, and where no cycle was found.
  Buffer<float> period;
  Buffer<float> depth;
  /// The orbit traps: how near the orbit came to each shape, as `trap_nearness` gives it.
  Buffer<float> cross;
  Buffer<float> ring;
  Buffer<float> point;
  /// The first z beyond `angle_radius`, in Böttcher's coordinate. Field lines are where its angle is constant. For a
  /// written formula it is the orbit's last z, and with `Channel::inside_orbit` also inside the set.
  Buffer<float> angle_x;
  Buffer<float> angle_y;
  /// Inside the set of a written formula, the least |z| of the orbit, and the step after which z has it.
  Buffer<float> nearest;
  Buffer<float> nearest_step;

  /// Allocates the planes of the `held` channels, and always the count's. Their values are unspecified.
  explicit Samples(Channels held, std::pmr::memory_resource* memory = std::pmr::new_delete_resource());

  /// The memory that the planes of a tile with these channels take, in bytes.
  static std::size_t bytes(Channels channels);

  /// Makes every sample one that never escapes.
  void clear();
  /// Copies the samples with even x and y from one quarter of `coarser`, a tile of twice the spacing. `quarter_x` and
  /// `quarter_y` are each 0 or 1.
  void inherit(const Samples& coarser, int quarter_x, int quarter_y);
};

/// Describes one of the arrays of `Samples`.
template <class T>
struct PlaneOf {
  Channel channel;
  Buffer<T> Samples::*member;
  T inside;             ///< The value for a sample that never escapes, until more is known.
  bool length = false;  ///< Whether the values are in sample spacings, and so double on a finer grid.
};

/// Visits the planes of some channels, in the order in which the cache stores them. New ones go last.
template <class Visit>
void for_each_plane(Channels channels, const Visit& visit) {
  const auto each = [&](const auto&... planes) { ((channels.has(planes.channel) ? visit(planes) : void()), ...); };
  each(PlaneOf<double>{Channel::count, &Samples::count, HUGE_VAL},
       PlaneOf<float>{Channel::distance, &Samples::distance, Samples::far, true},
       PlaneOf<float>{Channel::slope, &Samples::slope_x, 0}, PlaneOf<float>{Channel::slope, &Samples::slope_y, 0},
       PlaneOf<double>{Channel::whole_count, &Samples::whole, 0},
       PlaneOf<float>{Channel::stripe_average, &Samples::stripe, 0},
       PlaneOf<float>{Channel::cycle, &Samples::period, 0}, PlaneOf<float>{Channel::cycle, &Samples::depth, 0, true},
       PlaneOf<float>{Channel::cross_trap, &Samples::cross, 0}, PlaneOf<float>{Channel::ring_trap, &Samples::ring, 0},
       PlaneOf<float>{Channel::point_trap, &Samples::point, 0}, PlaneOf<float>{Channel::angle, &Samples::angle_x, 0},
       PlaneOf<float>{Channel::angle, &Samples::angle_y, 0},
       PlaneOf<float>{Channel::inside_orbit, &Samples::nearest, 0},
       PlaneOf<float>{Channel::inside_orbit, &Samples::nearest_step, 0});
}

/// The work that iterating some samples took.
struct Effort {
  std::uint64_t samples = 0;
  std::uint64_t steps = 0;      ///< The cost in plain steps of one vector lane, which does not depend on the machine.
  std::uint64_t undecided = 0;  ///< Samples that reached the limit, neither escaped nor proved inside.

  Effort& operator+=(const Effort& more) {
    samples += more.samples;
    steps += more.steps;
    undecided += more.undecided;
    return *this;
  }
};

}  // namespace mandelreel
