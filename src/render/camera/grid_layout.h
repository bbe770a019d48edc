#pragma once

#include "render/camera/dust_foci.h"
#include "render/tiles/grid.h"
#include "render/camera/shading_blend.h"

namespace mandelreel {

/// Samples across a pixel where a grid is at its coarsest. It gives way to the next at twice this.
double least_density(Quality quality);

/// Lays grids under a view. All but the moment and the reference are the same for a whole video.
struct GridLayout {
  Size size;
  bool flip = false;
  Channels channels;
  KernelOptions rules;
  const DustFoci* foci = nullptr;              ///< Null if dust is kept.
  std::function<std::uint64_t(double)> limit;  ///< The iteration limit for a log2 of the zoom.
  const Moment& moment;
  std::shared_ptr<const ReferenceKey> reference_key;
  bool hdr = false;

  /// One grid made for this picture, with `density` samples across a pixel.
  [[nodiscard]] GridLayer direct(int density) const;

  /// The plane-fixed grid that suits the zoom, and the next one if it is fading in from the middle. Their
  /// stretch is near the view's.
  [[nodiscard]] std::vector<GridLayer> tiled(double density, const ShadingBlend& blend,
                                             const Stretch& stretch = {}) const;

  /// The same grids as a dive has passed through, each serving a ring of a sphere. The finest is last.
  [[nodiscard]] std::vector<GridLayer> spherical(double density, const ShadingBlend& blend,
                                                 const Stretch& stretch) const;
};

/// The plane's offset for a step of one unit to the right on the screen, and one down.
std::array<Complex, 2> screen_axes(double rotation, bool flip);

}  // namespace mandelreel
