#pragma once

#include <any>

#include "render/camera/grid_layout.h"
#include "render/image/linear_image.h"
#include "render/tiles/tile_store.h"

namespace mandelreel {

/// Receives a picture's raw values, a row at a time from the top.
using RowSink = std::function<void(std::span<const double>)>;

/// What a renderer lends to a source for drawing.
struct DrawInputs {
  std::span<const TileViews>
      tiles;  ///< Those that the source asked for, in the same order, but for layers that only cast shadows.
  /// Whether each block will be drawn just after the same block of a frame with the same tiles.
  bool in_cache = false;
  std::any& kept;  ///< Whatever the source of the frame before left here, to spare this one work.
  Cancel cancel;
};

/// The same for a source that claims its tiles as it goes.
struct TileClaims {
  TileStore& store;
  const Lookahead& lookahead;
  std::any& kept;
  Cancel cancel;
  /// May be empty. It is told the share that is done by a source that gives no pixels until it is nearly finished.
  std::function<void(double)> progress;

  [[nodiscard]] TileSet computed(const TileNeeds& needs) const {
    TileSet claimed = store.claim(needs, lookahead);
    claimed.compute(cancel);
    return claimed;
  }
};

/// How one frame sees the plane: which tiles it needs, and which of their samples lie under each pixel.
class Camera {
 public:
  explicit Camera(Size size) : size_(size) {}
  Camera(const Camera&) = delete;
  Camera& operator=(const Camera&) = delete;
  virtual ~Camera() = default;

  /// The tiles under some pixels, for each of its grids. The finest grid is last.
  [[nodiscard]] virtual std::vector<TileNeeds::Layer> tiles(const Rect& pixels) const = 0;
  /// The picture, given those tiles. The result points into the camera and the arguments.
  [[nodiscard]] virtual LinearImage project(const TileColouring& colouring, const DrawInputs& inputs) const = 0;
  /// The same, from as few tiles at a time as the memory asks. By default the parts are bands of rows.
  [[nodiscard]] virtual LinearImage project_in_parts(const TileColouring& colouring, const TileClaims& claims) const;
  /// The smooth count at the centre of each pixel. The camera was placed with a density of 1.
  virtual void counts(TileStore& tiles, ReferenceCache& references, Cancel cancel, const RowSink& take) const = 0;

  [[nodiscard]] Size size() const { return size_; }

 private:
  Size size_;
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

  /// Whether some rows of a picture need fewer tiles than all of it.
  bool has_bands = true;
  /// Whether it draws all of a picture at once, on all threads, and not a block at a time.
  bool drawn_whole = false;
  /// A frame needs so many times the tiles of a flat one, and so many more.
  double tile_factor = 1;
  double extra_tiles = 0;
  double bytes_per_pixel = 0;  ///< The memory that it takes, apart from tiles.
};

/// A `CameraKind::place` for a camera that is constructed from its layout.
template <class Kind>
std::unique_ptr<const Camera> place_camera(const GridLayout& layout) {
  return std::make_unique<const Kind>(layout);
}

const CameraKind& camera_kind(Projection projection);

}  // namespace mandelreel
