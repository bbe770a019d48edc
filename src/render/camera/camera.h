#pragma once

#include "render/camera/grid_layout.h"
#include "render/image/linear_image.h"
#include "render/tiles/tile_store.h"

namespace mandelreel {

/// Receives a picture's raw values, a row at a time from the top.
using RowSink = std::function<void(std::span<const double>)>;

/// How one frame sees the plane: which tiles it needs, and which of their samples lie under each pixel.
class Camera {
 public:
  Camera() = default;
  Camera(const Camera&) = delete;
  Camera& operator=(const Camera&) = delete;
  virtual ~Camera() = default;

  /// The tiles under some pixels, for each of its grids. The finest grid is last.
  [[nodiscard]] virtual std::vector<TileNeeds::Layer> tiles(const Rect& pixels) const = 0;
  /// The picture, given those tiles in the same order. The result points into the camera and the arguments.
  /// `in_cache` says that each block will be drawn just after the same block of a frame with the same tiles.
  [[nodiscard]] virtual LinearImage project(const TileColouring& colouring, std::span<const TileViews> tiles,
                                            bool in_cache) const = 0;
  /// The smooth count at the centre of each pixel. The camera was placed with a density of 1.
  virtual void counts(TileStore& tiles, ReferenceCache& references, Cancel cancel, const RowSink& take) const = 0;
};

/// What holds for every frame of one kind of camera.
struct CameraKind {
  std::unique_ptr<const Camera> (*place)(const GridLayout& layout);
  /// Whether moving the finished picture is the same as moving the camera, which motion blur relies on.
  bool blurs = true;
  /// Whether the picture's left and right edges meet, and its top and bottom rows are poles.
  bool wraps = false;
  /// Whether it can read tiles only once they are baked.
  bool only_baked_tiles = false;
  /// Whether pixel centres lie on no grid. `counts` then needs the kernel that takes any positions.
  bool scattered_samples = false;
  /// Whether some rows of a picture need fewer tiles than all of it.
  bool has_bands = true;
  /// The tiles that a frame needs beyond those of a flat one.
  double extra_tiles = 0;
};

/// A `CameraKind::place` for a camera that is constructed from its layout.
template <class Kind>
std::unique_ptr<const Camera> place_camera(const GridLayout& layout) {
  return std::make_unique<const Kind>(layout);
}

const CameraKind& camera_kind(Projection projection);

}  // namespace mandelreel
