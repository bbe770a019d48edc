#pragma once

#include "render/camera/camera.h"

namespace mandelreel {

/// The processor time that some samples took.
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
  /// The result points into the source and the tiles, which must outlive it.
  [[nodiscard]] virtual LinearImage draw(const DrawInputs& inputs) const = 0;
  /// The same picture, with its tiles claimed a part at a time, so that they fit in memory.
  [[nodiscard]] virtual LinearImage draw_in_parts(const TileClaims& claims) const {
    return draw({{}, false, claims.kept, claims.cancel});
  }
  /// Whether only `draw_in_parts` gives all of it.
  [[nodiscard]] virtual bool claims_own_tiles() const { return false; }
  /// What a .npy file holds: `SourceKind::raw_values` numbers for each pixel.
  virtual void raw_values(TileStore& tiles, ReferenceCache& references, Cancel cancel, const RowSink& take) const = 0;
  /// Times a small part of the frame's work, for an estimate. `pick` chooses which, from 0 to 1.
  [[nodiscard]] virtual Trial trial(double pick, ReferenceCache& references, Cancel cancel) const = 0;

  /// Null if it has no tiles.
  [[nodiscard]] std::shared_ptr<const Grid> finest_grid() const;
};

/// All that a frame's source is made from.
struct SourceInputs {
  const Scene& scene;
  const CameraKind& camera;
  const GridLayout& layout;
  TileColouring colouring;
};

/// What holds for every frame of one kind of source.
struct SourceKind {
  std::string_view name;  ///< For messages, such as "the Buddhabrot".
  std::shared_ptr<const ImageSource> (*make)(SourceInputs inputs);
  /// Whether it colours tiles of escape-time samples. Only those have a survey, a cache, looks and a location.
  bool uses_tiles = false;
  int raw_values = 1;
  double bytes_per_pixel = 0;   ///< The memory that it takes, apart from tiles.
  std::size_t most_trials = 1;  ///< That an estimate should make.
};

/// A `SourceKind::make` for a source that is constructed from its inputs.
template <class Kind>
std::shared_ptr<const ImageSource> make_source(SourceInputs inputs) {
  return std::make_shared<const Kind>(std::move(inputs));
}

const SourceKind& source_kind(const Scene& scene);

}  // namespace mandelreel
