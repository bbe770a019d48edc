#pragma once

#include "render/camera/dust_foci.h"
#include "render/camera/shading_blend.h"
#include "render/camera/symmetries.h"
#include "render/resample/grid_map.h"
#include "render/tiles/grid.h"

namespace mandelreel {

/// Frames are resampled from *grids*, square lattices of samples, each of which serves one doubling of zoom. This is
/// the number of samples across a pixel at the end of that doubling, when the next finer grid takes over.
double least_density(Quality quality);

/// The share of a doubling of zoom after which the next finer grid starts to fade in. An earlier fade would add little
/// sharpness, and would come when that grid has the most samples under a pixel.
constexpr double grid_fade_start = 0.55;

/// One grid as a frame uses it: where the picture lies on the grid, and how its tiles are shaded.
struct GridLayer {
  std::shared_ptr<const Grid> grid;
  GridMap map;
  /// The grid's tiles are shaded at two instants, and the frame takes `later_share` of the second.
  std::array<Shading, 2> shadings{};
  float later_share = 0;
};

/// What a picture holds. A picture with alpha is drawn twice: its colours premultiplied by alpha, with no sky, and its
/// *matte*, a grey picture of 1 minus the alpha.
enum class PictureRole { opaque, premultiplied, matte };

/// The terrain settings that depend on the scene as a whole.
struct GroundLayout {
  const DustFoci* foci = nullptr;  ///< The *foci*: the keyframes' views, round which terrain is shaped most finely.
  double focus_radius = 0;         ///< The radius of each `GroundShape::Focus`, as a share of its view's height.
  /// The view rotation, in degrees, at which the light's direction is fixed to the plane. If unset, the sun turns with
  /// the camera.
  std::optional<double> sun_rotation;
  double density = 1;  ///< How densely the ground is sampled, relative to a video of standard quality.

  static GroundLayout of(const Shot& shot, const DustFoci* foci);
};

/// Makes the grids under one view, for a camera to choose from.
struct GridLayout {
  Size size;
  bool flip = false;  ///< Whether the imaginary axis points down.
  Channels channels;  ///< The kinds of data to compute for each sample.
  KernelOptions options;
  const DustFoci* foci = nullptr;              ///< Null if dust (detail finer than the samples) is kept.
  std::function<std::uint64_t(double)> limit;  ///< The iteration limit for a log2 of the zoom.
  const Moment& moment;
  std::shared_ptr<const ReferenceKey> reference_key;
  bool hdr = false;
  int density = 1;           ///< Samples across a pixel, where they are densest.
  bool reuse_tiles = false;  ///< Whether neighbouring frames share enough samples for plane-fixed grids to pay.
  bool smooth = false;       ///< Whether pixels take the default filter, and not a box, where `density` is above 1.
  // The members below are used only by grids that are fixed to the plane.
  ShadingBlend shading;
  Stretch stretch;  ///< The grids' skew, which is close to the view's and the same for a run of frames.
  GroundLayout ground;
  const Symmetries* symmetries = nullptr;  ///< May be null.
  PictureRole role{};

  /// With one sample or less across a pixel, a wider filter than the box would only blur.
  [[nodiscard]] bool filters_smoothly() const { return smooth && density > 1; }

  /// One grid made for this picture, whose rows run along the picture's.
  [[nodiscard]] GridLayer direct() const;
  /// The grid that is fixed to the plane, and has `density` samples across a pixel at a zoom of 2^(level − 1).
  [[nodiscard]] GridLayer plane_fixed(std::int64_t level) const;
};

}  // namespace mandelreel
