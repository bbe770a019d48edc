#pragma once

#include "render/film/film_plan.h"
#include "render/output/frame_renderer.h"

namespace mandelreel {

/// How many frames are in the pipeline at once. A *run* is a sequence of consecutive frames that share their *tiles*,
/// the squares of iterated samples that they are drawn from.
struct PipelineDepth {
  int runs = 1;
  int frames_per_run = 1;
};

/// Makes a video's frames in order, working on several at once. Each frame depends on the scene alone.
class VideoRenderer {
 public:
  /// Receives the frames. A sink is called in order, for one frame at a time, from any thread.
  using Sink = std::function<void(std::int64_t number, Raster pixels)>;

  /// The frames' pixels are allocated from `memory`.
  VideoRenderer(const FilmPlan& plan, FrameRenderer& renderer, PixelFormat format, PagePool& memory,
                PipelineDepth depth)
      : plan_(plan), renderer_(renderer), format_(format), memory_(memory), depth_(depth) {}

  void make(FrameRange frames, const Sink& sink);

 private:
  struct FrameRun {
    std::int64_t first = 0;
    std::vector<FrameSpec> frames;
    std::vector<TileSet> tiles;  ///< A set for each picture that the frames mix.
    std::vector<Raster> pixels;
  };

  /// Makes frames in the pipeline, and removes them from the front of `frames`. Stops early at a run whose tiles do not
  /// fit in memory beside those in flight, or at a frame with a matte, which *claims* (reserves) its own tiles.
  void make_overlapped(FrameRange& frames, const Sink& sink);
  /// Moves the next run from the front of `frames` into `run`, and claims its tiles. Returns false if there is none
  /// that fits.
  bool plan_run(FrameRange& frames, FrameRun& run);
  /// The same for the first of `frames` if it mixes several pictures. Such a frame is a run by itself.
  bool plan_dissolve(FrameSpec frame, FrameRange& frames, FrameRun& run);
  void compute(const std::vector<TileSet>& sets) const;
  void draw(FrameRun& run);
  /// Makes the first of `frames` in horizontal bands, because its tiles do not fit in memory even alone, or because it
  /// has a matte.
  void make_in_bands(FrameRange frames, const Sink& sink);
  [[nodiscard]] Lookahead lookahead_of(FrameRange frames) const;

  const FilmPlan& plan_;
  FrameRenderer& renderer_;
  PixelFormat format_;
  PagePool& memory_;
  PipelineDepth depth_;
};

}  // namespace mandelreel
