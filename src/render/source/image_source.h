#pragma once

#include "render/camera/camera.h"

namespace mandelreel {

/// A timing for estimates: the processor time that some number of samples took.
struct Trial {
  double seconds = 0;
  double samples = 0;
};

/// Where one frame's linear light comes from, before post-processing.
class ImageSource {
 public:
  ImageSource() = default;
  ImageSource(const ImageSource&) = delete;
  ImageSource& operator=(const ImageSource&) = delete;
  virtual ~ImageSource() = default;

  /// The tiles that some pixels are drawn from. There may be none.
  [[nodiscard]] virtual TileNeeds tiles(const Rect& pixels) const = 0;
  /// The picture in linear light. The result points into the source and the tiles, which must outlive it.
  [[nodiscard]] virtual LinearImage draw(const DrawInputs& inputs) const = 0;
  /// The picture that `draw` gives, with its tiles claimed a part at a time so that they fit in memory.
  [[nodiscard]] virtual LinearImage draw_in_parts(const TileClaims& claims) const {
    return draw({{}, false, claims.kept, claims.cancel});
  }
  /// Whether the source must be drawn with `draw_in_parts`, because `draw` cannot give the whole picture.
  [[nodiscard]] virtual bool claims_own_tiles() const { return false; }
  /// Passes `take` what a .npy file holds: `SourceKind::raw_values` numbers for each pixel.
  virtual void raw_values(TileStore& tiles, ReferenceCache& references, Cancel cancel, const RowSink& take) const = 0;
  /// Times a small part of the frame's work, for an estimate. `pick`, at least 0 and below 1, chooses the part.
  [[nodiscard]] virtual Trial trial(double pick, ReferenceCache& references, Cancel cancel) const = 0;

  /// The finest grid that the source draws from, or null if it uses no tiles.
  [[nodiscard]] std::shared_ptr<const Grid> finest_grid() const;
};

/// All that a frame's source is made from.
struct SourceInputs {
  const Scene& scene;
  const CameraKind& camera;
  const GridLayout& layout;
  TileColouring colouring;
};

/// The properties shared by every frame of one kind of source.
struct SourceKind {
  std::string_view name;  ///< For messages, such as "the Buddhabrot".
  std::shared_ptr<const ImageSource> (*make)(SourceInputs inputs);
  /// Whether the source colours tiles of escape-time samples. Only such sources have a survey, a cache, looks and a
  /// location.
  bool uses_tiles = false;
  int raw_values = 1;           ///< The number of values for each pixel in raw output.
  double bytes_per_pixel = 0;   ///< The memory that the source takes, apart from tiles.
  std::size_t most_trials = 1;  ///< The most calls of `ImageSource::trial` that an estimate should make.
};

/// A `SourceKind::make` for a source that is constructed from its inputs.
template <class Kind>
std::shared_ptr<const ImageSource> make_source(SourceInputs inputs) {
  return std::make_shared<const Kind>(std::move(inputs));
}

const SourceKind& source_kind(const Scene& scene);

}  // namespace mandelreel
