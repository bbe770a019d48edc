#pragma once

#include "colour/shading/light_map.h"
#include "fractal/kernel/kernel.h"
#include "io/image/picture.h"
#include "render/cache/reference_cache.h"

namespace mandelreel {

/// A lattice whose tiles can be kept: equal ids mean equal samples.
struct Grid {
  Lattice lattice;
  Channels channels;
  std::shared_ptr<const ReferenceKey> reference_key;  ///< Null where plain doubles serve.
  std::shared_ptr<const Grid> parent;  ///< The grid of twice the spacing, whose samples this one takes over.
  std::optional<Size> extent;          ///< For a grid that covers one picture, in samples from (0, 0).
  std::uint64_t id = 0;

  Grid(Lattice samples, Channels held, const std::shared_ptr<const ReferenceKey>& near,
       std::shared_ptr<const Grid> coarser, std::optional<Size> bounds);

  /// The same samples, with other channels.
  [[nodiscard]] Grid with(Channels others) const;

  [[nodiscard]] TileRequest request(std::int64_t tile_x, std::int64_t tile_y) const;
};

struct TileKey {
  std::uint64_t grid = 0;
  std::int64_t x = 0;
  std::int64_t y = 0;

  friend bool operator==(const TileKey&, const TileKey&) = default;
};

struct TileKeyHash {
  std::size_t operator()(const TileKey& key) const {
    return key.grid ^ static_cast<std::uint64_t>(key.x) * 0x9e3779b97f4a7c15U ^
           static_cast<std::uint64_t>(key.y) * 0xc2b2ae3d27d4eb4fU;
  }
};

/// The tile of the parent grid that holds a tile's even samples.
inline TileKey parent_key(const Grid& grid, const TileKey& key) { return {grid.parent->id, key.x >> 1, key.y >> 1}; }

/// The tile that holds a sample's column or row.
inline std::int64_t tile_of(std::int64_t sample) { return (sample - (sample & (tile_side - 1))) / tile_side; }

/// Where a picture's points fall in a grid. Sample (x, y) is the middle of the unit square about x + iy.
struct GridMap {
  Complex origin;  ///< The picture's top left corner.
  Complex right;   ///< One pixel across,
  Complex down;    ///< and one down.

  [[nodiscard]] Complex at(double x, double y) const { return origin + right * x + down * y; }

  /// Whether the rows and columns of pixels run along those of the grid.
  [[nodiscard]] bool upright() const { return right.im == 0 && down.re == 0; }

  /// The side of the square of samples that a pixel averages.
  [[nodiscard]] double footprint() const { return std::max(1.0, abs(right)); }
};

/// The centres of a rectangle of pixels, as they lie in a grid.
class Quadrilateral {
 public:
  struct Span {
    double low = HUGE_VAL;
    double high = -HUGE_VAL;
  };

  Quadrilateral(const GridMap& map, const Rect& pixels);

  [[nodiscard]] Span rows() const;
  /// Of its part within some rows. `low` is above `high` if there is none.
  [[nodiscard]] Span columns(Span rows = {-HUGE_VAL, HUGE_VAL}) const;

 private:
  std::array<Complex, 4> corners_;
};

/// The part of a sphere that a grid serves, between two distances from straight ahead, in view heights.
struct Ring {
  /// It gives way to the next coarser grid over the last quarter of the way to `widest`.
  static constexpr double fade_steepness = 4;

  double inner = 0;
  double outer = 0;
  double footprint = 0;  ///< At a distance r, a pixel is 1 + r² times so many samples wide,
  double widest = 0;     ///< up to this.
};

/// One grid's part in a frame.
struct GridLayer {
  std::shared_ptr<const Grid> grid;
  GridMap map;
  Rect region;                     ///< The pixels that it has a part in.
  double strength = 1;             ///< Its weight over the layers before it,
  double feather = 0;              ///< which rises from 0 over this many pixels inside `bounds`.
  std::array<double, 2> bounds{};  ///< Half the width and height of a rectangle about the middle.
  /// Its tiles are shaded at two moments, and the frame takes `later_share` of the second.
  std::array<Shading, 2> shadings{};
  float later_share = 0;
  /// On a sphere. `map` then takes view heights from the centre, to the right and down, in place of pixels.
  std::optional<Ring> ring;

  /// The tiles under the part of `pixels` that is in the region, or all those of a ring.
  [[nodiscard]] std::vector<TileKey> tiles(const Rect& pixels) const;
};

}  // namespace mandelreel
