#pragma once

#include "render/film/film_plan.h"
#include "render/output/frame_renderer.h"

namespace mandelreel {

/// How many frames are on their way at once. A batch is a run of frames that share their tiles.
struct PipelineDepth {
  int runs = 1;
  int frames_per_run = 1;
};

/// Makes a video's frames in order, working on several at once. Each depends on the scene alone.
class VideoRenderer {
 public:
  /// It is called in order, for one frame at a time, from any thread.
  using Sink = std::function<void(std::int64_t number, Raster pixels)>;

  /// The frames' pixels are in `memory`.
  VideoRenderer(const FilmPlan& plan, FrameRenderer& renderer, PixelFormat format, PagePool& memory,
                PipelineDepth depth)
      : plan_(plan), renderer_(renderer), format_(format), memory_(memory), depth_(depth) {}

  void make(FrameRange frames, const Sink& sink);

 private:
  struct FrameRun {
    std::int64_t first = 0;
    std::vector<FrameSpec> frames;
    TileSet tiles;
    std::vector<Raster> pixels;
  };

  /// Takes what it makes off the front of `frames`. It stops early at a batch whose tiles do not fit
  /// beside those on their way.
  void make_overlapped(FrameRange& frames, const Sink& sink);
  bool plan_run(FrameRange& frames, FrameRun& run);
  void draw(FrameRun& run);
  /// The first of `frames`, whose tiles do not fit even alone.
  void make_in_bands(FrameRange frames, const Sink& sink);
  [[nodiscard]] Lookahead lookahead_of(FrameRange frames) const;

  const FilmPlan& plan_;
  FrameRenderer& renderer_;
  PixelFormat format_;
  PagePool& memory_;
  PipelineDepth depth_;
};

}  // namespace mandelreel
