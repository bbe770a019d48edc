#pragma once

#include "fractal/buddhabrot/density.h"
#include "io/image/raster.h"
#include "render/plan/plan.h"
#include "render/post/post_chain.h"
#include "render/tiles/tile_store.h"

namespace mandelreel {

/// How many frames are on their way at once. A *take* is a run of frames that share their tiles.
struct PipelineDepth {
  int batches = 1;
  int frames_per_batch = 1;
};

/// Makes a video's frames. Each depends on the scene alone.
class VideoRenderer {
 public:
  /// It is called in order, for one frame at a time, from any thread.
  using Sink = std::function<void(std::int64_t number, Raster pixels)>;

  /// The frames' pixels are in `memory`.
  VideoRenderer(const Plan& plan, TileStore& tiles, PixelFormat format, PagePool& memory, PipelineDepth depth,
                Cancel cancel)
      : plan_(plan), tiles_(tiles), format_(format), memory_(memory), depth_(depth), cancel_(cancel) {}

  void make(FrameRange frames, const Sink& sink);

 private:
  struct FrameBatch {
    std::int64_t first = 0;
    std::vector<FrameSpec> specs;
    TileSet tiles;
    std::vector<Raster> pixels;
  };

  /// Takes what it makes off the front of `frames`. It stops early at a take whose tiles do not fit
  /// beside those on their way.
  void make_overlapped(FrameRange& frames, const Sink& sink);
  bool plan_batch(FrameRange& frames, FrameBatch& batch);
  void draw(FrameBatch& batch);

  /// For a frame whose tiles do not fit even alone.
  Raster make_in_bands(FrameRange frames);

  [[nodiscard]] Lookahead lookahead_of(FrameRange frames) const;

  const Plan& plan_;
  TileStore& tiles_;
  PixelFormat format_;
  PagePool& memory_;
  PipelineDepth depth_;
  Cancel cancel_;
  PostChain post_;
  DensityCache densities_;
};

}  // namespace mandelreel
