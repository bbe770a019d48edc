#pragma once

#include "render/camera/dust_foci.h"
#include "render/camera/shading_blend.h"
#include "render/camera/symmetries.h"
#include "render/resample/grid_map.h"
#include "render/tiles/grid.h"

namespace mandelreel {

/// Samples across a pixel where a grid is at its coarsest. It gives way to the next at twice this.
double least_density(Quality quality);

/// The share of a doubling after which the next finer grid starts to fade in. Sooner it would add little
/// sharpness, and it has most samples under a pixel then.
constexpr double grid_fade_start = 0.55;

/// One grid's part in a frame.
struct GridLayer {
  std::shared_ptr<const Grid> grid;
  GridMap map;
  /// Its tiles are shaded at two moments, and the frame takes `later_share` of the second.
  std::array<Shading, 2> shadings{};
  float later_share = 0;
};

/// What terrain takes from the scene as a whole.
struct GroundLayout {
  const DustFoci* foci = nullptr;
  double focus_radius = 0;  ///< That of a `GroundShape::Focus`, as a share of its view's height.
  /// The sun is fixed to the plane, where the light is at this rotation. Without one it turns with the camera.
  std::optional<double> sun_rotation;
  double density = 1;  ///< How closely the ground is sampled, against a standard video.
};

/// Makes the grids under one view, for a camera to choose from.
struct GridLayout {
  Size size;
  bool flip = false;
  Channels channels;
  KernelOptions options;
  const DustFoci* foci = nullptr;              ///< Null if dust is kept.
  std::function<std::uint64_t(double)> limit;  ///< The iteration limit for a log2 of the zoom.
  const Moment& moment;
  std::shared_ptr<const ReferenceKey> reference_key;
  bool hdr = false;
  int density = 1;           ///< Samples across a pixel, where they are closest.
  bool reuse_tiles = false;  ///< Whether neighbouring frames share enough samples for plane-fixed grids to pay.
  // For plane-fixed grids.
  ShadingBlend shading;
  Stretch stretch;  ///< Near the view's, and the same for a run of frames.
  GroundLayout ground;
  const Symmetries* symmetries = nullptr;  ///< May be null.

  /// One grid made for this picture, whose rows run along the picture's.
  [[nodiscard]] GridLayer direct() const;
  /// The grid that is fixed to the plane, and has `density` samples across a pixel at a zoom of 2^(level − 1).
  [[nodiscard]] GridLayer plane_fixed(std::int64_t level) const;
};

/// The plane's offset for a step of one unit to the right on the screen, and one down.
std::array<Complex, 2> screen_axes(double rotation, bool flip);

}  // namespace mandelreel
