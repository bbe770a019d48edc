#pragma once

#include "render/compose.h"

namespace mandelreel {

/// Where a renderer's time has gone, in seconds on the clock.
struct RenderTimes {
  double iterating = 0;  ///< Reference orbits included.
  double colouring = 0;
};

/// Turns shots into pictures, reusing tiles from one to the next.
class Renderer {
 public:
  Renderer(const Plan& plan, References& references, DiskCache* disk, std::size_t tile_memory, Cancel cancel);

  /// A frame of the video. Tiles are kept for the frames up to `end`.
  Picture frame(std::int64_t number, std::int64_t end, int bits);

  /// A shot of any size, in strips from the top that stay within the memory.
  void strips(const Shot& shot, Size size, int bits, const std::function<void(const Picture&)>& take);
  Picture picture(const Shot& shot, Size size, int bits);

  /// The smooth counts of a shot with one sample a pixel, a row at a time from the top.
  void counts(const Shot& shot, Size size, const std::function<void(std::span<const double>)>& take);

  [[nodiscard]] const Effort& effort() const { return store_.effort(); }
  [[nodiscard]] const RenderTimes& times() const { return times_; }

 private:
  using BlockSink = std::function<void(const Rect&, const Block&)>;

  [[nodiscard]] std::vector<Rect> bands(const Shot& shot, Size size) const;
  /// Gets the tiles under a band, having made room for them.
  std::vector<TileNeed> gather(const Shot& shot, const Rect& band);
  void add_coming_frames(std::vector<TileNeed>& needs, std::size_t missing) const;
  void make_room(std::span<const TileNeed> needs, std::span<const TileNeed> missing);
  void paint(const Shot& shot, std::span<const TileNeed> needs);
  void draw(const Shot& shot, Size size, const Rect& band, const BlockSink& sink);
  void draw_blurred(const Shot& shot, Picture& picture);

  const Plan& plan_;
  Cancel cancel_;
  TileStore store_;
  std::size_t capacity_;  ///< In tiles.
  FrameRange coming_;     ///< The frames that will be asked for next.
  Paint paint_;
  std::uint64_t paint_serial_ = 0;
  std::vector<Rgba> linear_, scratch_;
  RenderTimes times_;
};

}  // namespace mandelreel
