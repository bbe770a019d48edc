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
  /// The tiles that the source asked for, in the same order, without the layers that only cast shadows.
  std::span<const TileViews> tiles;
  /// Whether the tiles will be in the processor's cache, because each block is drawn just after the same block of
  /// another frame with the same tiles.
  bool in_cache = false;
  std::any& kept;  ///< State that the previous frame's source left here, to save this frame's source work.
  Cancel cancel;
};

/// What a renderer lends to a source that claims its tiles while it draws.
struct TileClaims {
  TileStore& store;
  const Lookahead& lookahead;
  std::any& kept;  ///< State that the previous frame's source left here, to save this frame's source work.
  Cancel cancel;
  /// Receives the share done, from 0 to 1, from a source that gives no pixels until it is nearly finished. May be
  /// empty.
  std::function<void(double)> progress;

  /// Claims the tiles and computes them.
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

  /// The tiles under some pixels, as one layer for each of the camera's grids. The finest grid is last.
  [[nodiscard]] virtual std::vector<TileNeeds::Layer> tiles(const Rect& pixels) const = 0;
  /// The picture, drawn from the tiles that `tiles` named. The result points into the camera and the arguments.
  [[nodiscard]] virtual LinearImage project(const TileColouring& colouring, const DrawInputs& inputs) const = 0;
  /// The picture that `project` gives, drawn in parts whose tiles fit in memory. By default the parts are bands of
  /// rows.
  [[nodiscard]] virtual LinearImage project_in_parts(const TileColouring& colouring, const TileClaims& claims) const;
  /// Passes the smooth count at the centre of each pixel to `take`. The camera's layout must have a density of 1.
  virtual void counts(TileStore& tiles, ReferenceCache& references, Cancel cancel, const RowSink& take) const = 0;

  [[nodiscard]] Size size() const { return size_; }

 private:
  Size size_;
};

/// The properties shared by every frame of one kind of camera.
struct CameraKind {
  /// Makes the camera for one frame.
  std::unique_ptr<const Camera> (*place)(const GridLayout& layout);
  /// Whether motion blur applies, which requires that moving the finished picture is the same as moving the camera.
  bool blurs = true;
  /// Whether the left and right edges join and the top and bottom rows are poles, as in a 360° film.
  bool wraps = false;
  /// Whether the camera can read only baked tiles, in which albedo and shading are already combined.
  bool only_baked_tiles = false;

  /// Whether a band of rows needs fewer tiles than the whole picture.
  bool has_bands = true;
  /// Whether the camera draws the whole picture at once, on all threads, instead of a block at a time.
  bool drawn_whole = false;
  /// Estimated tiles for a frame = `tile_factor` × the flat camera's + `extra_tiles`.
  double tile_factor = 1;
  double extra_tiles = 0;
  double bytes_per_pixel = 0;  ///< The memory that the camera takes, apart from tiles.
};

/// A `CameraKind::place` for a camera that is constructed from its layout.
template <class Kind>
std::unique_ptr<const Camera> place_camera(const GridLayout& layout) {
  return std::make_unique<const Kind>(layout);
}

const CameraKind& camera_kind(Projection projection);

}  // namespace mandelreel
