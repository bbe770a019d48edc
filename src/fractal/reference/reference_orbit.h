#pragma once

#include <cassert>
#include <vector>

#include "fractal/reference/bla.h"
#include "fractal/reference/orbit.h"
#include "fractal/samples/channels.h"

namespace mandelreel {

/// A reference orbit with its table of BLAs: what samples run along.
class ReferenceOrbit {
 public:
  /// BLAs start at steps 1, 9, 17, … and come in lengths 8, 16, 32, …
  static constexpr std::size_t shortest_bla = 8;

  struct Jump {
    const Bla* bla = nullptr;
    std::size_t to = 0;
  };

  ReferenceOrbit(Orbit orbit, const Formula& formula, Channels channels, Cancel cancel);

  [[nodiscard]] const Orbit& orbit() const { return orbit_; }
  [[nodiscard]] std::size_t last() const { return last_; }
  [[nodiscard]] std::size_t bytes() const;

  [[nodiscard]] Complex point(std::size_t m) const { return m < held_ ? orbit_.points[m] : packed_point(m); }
  [[nodiscard]] ComplexExp float_exp(std::size_t m) const { return orbit_.widened(m, point(m)); }

  /// The points from which steps are taken, from `m` to the next place where BLAs start or beyond. They last until
  /// another step is asked for.
  [[nodiscard]] std::span<const Complex> points_from(std::size_t m) const {
    const std::span<const Complex> points = m < held_ ? std::span(orbit_.points).subspan(m) : packed_points_from(m);
    return points.first(std::min(points.size(), last_ - m));
  }

  /// The stripe average of the steps before `m`.
  [[nodiscard]] double stripe(std::size_t m) const { return m < held_ ? stripes_[m] : packed_stripe(m); }

  [[nodiscard]] static bool has_blas_at(std::size_t m) { return m % shortest_bla == 1; }

  /// The longest BLA from `m` that suits a query, if there is one. It lasts until another step is asked for.
  [[nodiscard]] Jump longest_bla(std::size_t m, const Bla::Query& query) const {
    assert(has_blas_at(m) && m < last_);
    if (m >= held_) return longest_packed_bla(m, query);
    return climb(levels_, m, m / shortest_bla, shortest_bla, query);
  }

 private:
  using Level = std::vector<Bla>;
  /// One block of a compressed orbit, with its short BLAs. Each thread keeps those that it used last.
  struct Unpacked;

  /// Goes up through the BLAs that start at `m`, of which the first is `levels[0][index]` and has this length.
  [[nodiscard]] Jump climb(std::span<const Level> levels, std::size_t m, std::size_t index, std::size_t length,
                           const Bla::Query& query) const {
    Jump best;
    for (const Level& level : levels) {
      const std::size_t to = std::min(m + length, last_);
      if (!level[index].suits(query) || to > query.furthest) break;
      best = {&level[index], to};
      if (index % 2 != 0) break;
      index /= 2;
      length *= 2;
    }
    return best;
  }

  void add_packed_blocks(Cancel cancel);
  void unpack(std::size_t number, Unpacked& block) const;
  [[nodiscard]] const Unpacked& block_of(std::size_t m) const;
  [[nodiscard]] Complex packed_point(std::size_t m) const;
  [[nodiscard]] std::span<const Complex> packed_points_from(std::size_t m) const;
  [[nodiscard]] double packed_stripe(std::size_t m) const;
  [[nodiscard]] Jump longest_packed_bla(std::size_t m, const Bla::Query& query) const;

  Orbit orbit_;
  Formula formula_;
  std::size_t held_;  ///< How many points are not compressed.
  std::size_t last_;
  std::uint64_t serial_;       ///< Tells its unpacked blocks from another reference's.
  std::vector<Level> levels_;  ///< Those shorter than a block end where compression begins.
  std::vector<float> stripes_;
  std::vector<float> block_stripes_;  ///< At the start of each compressed block.
};

}  // namespace mandelreel
