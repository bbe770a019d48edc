#pragma once

#include "io/image/raster.h"
#include "render/post/post_chain.h"

namespace mandelreel {

/// Where a renderer's pixels go.
struct PixelTarget {
  PixelFormat format{};
  /// Receives a frame's index among the frames being drawn, and its pixels.
  std::function<void(std::size_t index, Raster pixels)> take;
  /// Whether a frame may come in several strips from the top, so that its size does not matter to the memory.
  bool in_strips = false;
  std::pmr::memory_resource* memory = std::pmr::new_delete_resource();
  /// Receives the share done, from 0 to 1, from a source that gives no pixels until it is nearly finished. May be
  /// empty.
  std::function<void(double)> progress{};
};

/// Turns `FrameSpec`s into pixels, for videos, stills, previews and the studio alike. It keeps *tiles*, squares of
/// iterated samples, from one picture to the next. One thread at a time may draw, while another *claims* (reserves)
/// tiles for later frames.
class FrameRenderer {
 public:
  FrameRenderer(ReferenceCache& references, Cancel cancel, std::size_t tile_memory = usual_tile_memory,
                DiskCache* disk = nullptr)
      : references_(references), tiles_(references, disk, tile_memory, cancel), cancel_(cancel) {}

  /// Draws frames of one size from `claimed`, which has the tiles of them all, in a set for each picture that they mix.
  /// If `claimed` is empty there must be one frame, whose tiles are claimed a band at a time so that they fit in
  /// memory. The pixels are the same either way. A frame with a matte cannot be claimed, and needs a pixel format with
  /// alpha.
  void draw(std::span<const FrameSpec> frames, std::span<const TileSet> claimed, const PixelTarget& target,
            const Lookahead& lookahead = {});

  /// Draws one still, which has no motion blur, and passes it to `take` in strips from the top. `bits` is the bit depth
  /// of each colour channel.
  void strips(const FrameSpec& still, int bits, const std::function<void(Picture)>& take,
              const std::function<void(double)>& progress = {});
  /// Draws one still whole, in 8 bits a channel.
  Picture picture(const FrameSpec& still);

  /// Passes a still's uncoloured data, such as iteration counts, to `take`, a row at a time. The still must have one
  /// sample a pixel.
  void raw_values(const FrameSpec& still, const RowSink& take) {
    still.source->raw_values(tiles_, references_, cancel_, take);
  }

  [[nodiscard]] TileStore& tiles() { return tiles_; }
  [[nodiscard]] Cancel cancel() const { return cancel_; }

 private:
  /// Enough bytes of tiles to keep the threads busy on a still.
  static constexpr std::size_t usual_tile_memory = std::size_t{128} << 20;

  ReferenceCache& references_;
  TileStore tiles_;
  Cancel cancel_;
  PostChain post_;
  SourceCache cache_;
  SourceCache matte_cache_;
};

}  // namespace mandelreel
