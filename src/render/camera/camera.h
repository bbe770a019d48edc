#pragma once

#include "fractal/buddhabrot/density.h"
#include "render/camera/grid_layout.h"
#include "render/image/linear_image.h"
#include "render/tiles/tile_store.h"

namespace mandelreel {

/// Receives a picture's uncoloured data, such as iteration counts, a row at a time from the top.
using RowSink = std::function<void(std::span<const double>)>;

/// What one frame's `ImageSource` leaves for the next, to save it work: the Buddhabrot's densities, or the memory in
/// which terrain is drawn. It holds only one of them at a time, as the memory budget assumes.
using SourceCache = std::variant<std::monostate, std::shared_ptr<const Density>, Buffer<Half>>;

/// What a renderer lends to an `ImageSource` for drawing. A *tile* is a square of samples from a grid on the complex
/// plane, and to *claim* tiles is to reserve them in memory.
struct DrawContext {
  TileStore& store;
  const Lookahead& lookahead;
  SourceCache& cache;
  Cancel cancel;
  /// The tiles that the renderer has claimed for each of the source's pictures: layer by layer in the order asked for,
  /// without the layers that only cast shadows. If there are none, the source claims them from `store`, a part at a
  /// time so that they fit in memory.
  std::span<const std::vector<TileViews>> claimed{};
  /// Whether the tiles will be in the processor's cache, because each block is drawn just after the same block of
  /// another frame with the same tiles.
  bool in_cache = false;
  /// Receives the share done, from 0 to 1, from a source that gives no pixels until it is nearly finished. May be
  /// empty.
  std::function<void(double)> progress{};

  /// Claims the tiles and computes them.
  [[nodiscard]] TileSet computed(const TileNeeds& needs) const {
    TileSet tiles = store.claim(needs, lookahead);
    tiles.compute(cancel);
    return tiles;
  }
};

/// How much longer a frame takes to draw than one from the flat camera, in units of the time that the encoder takes for
/// a pixel. The figures are fitted to whole renders of the gallery.
struct DrawCost {
  double per_frame = 0;
  double per_pixel = 0;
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
  [[nodiscard]] virtual LinearImage project(const TileColouring& colouring, std::span<const TileViews> tiles,
                                            const DrawContext& context) const = 0;
  /// The picture that `project` gives, drawn in parts whose tiles fit in memory. By default the parts are bands of
  /// rows.
  [[nodiscard]] virtual LinearImage project_in_parts(const TileColouring& colouring, const DrawContext& context) const;
  /// Passes the smooth count at the centre of each pixel to `take`. The camera's layout must have one sample a pixel.
  virtual void counts(TileStore& tiles, ReferenceCache& references, Cancel cancel, const RowSink& take) const = 0;
  /// For terrain, the `Perspective::range` of the ground at the centre of each pixel, row by row, which is infinite in
  /// the sky. Empty for other cameras.
  [[nodiscard]] virtual std::vector<float> ranges(ReferenceCache& /*references*/, Cancel /*cancel*/) const {
    return {};
  }
  [[nodiscard]] virtual DrawCost cost() const { return {}; }
  /// Whether the camera draws the whole picture at once, on all threads, instead of a block at a time.
  [[nodiscard]] virtual bool draws_whole() const { return false; }

  [[nodiscard]] Size size() const { return size_; }

 private:
  Size size_;
};

/// The memory that a camera's frame takes. Estimated tiles = `tile_factor` × the flat camera's + `extra_tiles`.
struct CameraMemory {
  double tile_factor = 1;
  double extra_tiles = 0;
  double bytes_per_pixel = 0;  ///< Apart from tiles.
  bool has_bands = true;       ///< Whether a band of rows needs fewer tiles than the whole picture.
};

/// The properties shared by every frame of one kind of camera.
struct CameraKind {
  /// Makes the camera for one frame.
  std::unique_ptr<const Camera> (*place)(const GridLayout& layout);
  /// Whether motion blur applies, which requires that moving the finished picture is about the same as moving the
  /// camera.
  bool blurs = true;
  /// Whether the left and right edges join and the top and bottom rows are poles, as in a 360° film.
  bool wraps = false;
  /// Whether the camera can read only baked tiles, in which albedo and shading are already combined.
  bool only_baked_tiles = false;
  /// Whether a frame usually shows a tile together with its rotated copy about a minibrot's nucleus, so that symmetry
  /// saves work.
  bool gains_by_symmetry = true;
  bool needs_foci = false;  ///< Whether the camera reads `GroundLayout::foci`, the keyframes' views.
  CameraMemory memory{};
};

/// A `CameraKind::place` for a camera that is constructed from its layout.
template <class Kind>
std::unique_ptr<const Camera> place_camera(const GridLayout& layout) {
  return std::make_unique<const Kind>(layout);
}

}  // namespace mandelreel
