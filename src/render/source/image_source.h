#pragma once

#include "render/source/camera_choice.h"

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

  /// The tiles (squares of iterated samples) that some pixels are drawn from. There may be none.
  [[nodiscard]] virtual TileNeeds tiles(const Rect& pixels) const = 0;
  /// The same tiles, apart for each of the pictures that the source mixes, since each has a colouring of its own.
  [[nodiscard]] virtual std::vector<TileNeeds> tiles_by_picture(const Rect& pixels) const { return {tiles(pixels)}; }
  /// How many pictures the source mixes: more than one in a dissolve.
  [[nodiscard]] virtual std::size_t picture_count() const { return 1; }
  /// The picture in linear light. The result points into the source and the context's tiles, which must outlive it.
  [[nodiscard]] virtual LinearImage draw(const DrawContext& context) const = 0;
  /// Whether asking for any part of the picture makes the source draw all of it, so that drawing by blocks gains
  /// nothing.
  [[nodiscard]] virtual bool draws_whole() const { return false; }
  [[nodiscard]] virtual DrawCost cost() const { return {}; }
  /// Passes `take` the uncoloured data for a .npy file, such as iteration counts: `SourceKind::raw_values` numbers for
  /// each pixel.
  virtual void raw_values(TileStore& tiles, ReferenceCache& references, Cancel cancel, const RowSink& take) const = 0;
  /// As `Camera::ranges`.
  [[nodiscard]] virtual std::vector<float> ranges(ReferenceCache& /*references*/, Cancel /*cancel*/) const {
    return {};
  }
  /// Times a small part of the frame's work, for an estimate. `pick`, at least 0 and below 1, chooses the part.
  [[nodiscard]] virtual Trial trial(double pick, ReferenceCache& references, Cancel cancel) const = 0;

  /// The finest grid that the source draws from, or null if it uses no tiles.
  [[nodiscard]] std::shared_ptr<const Grid> finest_grid() const;
};

/// All that a frame's source is made from.
struct SourceInputs {
  const Shot& shot;
  const CameraKind& camera;
  const GridLayout& layout;
  TileColouring colouring;
};

/// The most memory that one of a shot's frames takes.
struct FrameMemory {
  double tile_bytes = 0;
  double bytes_per_pixel = 0;  ///< Apart from tiles.
  bool has_bands = true;       ///< Whether a band of rows needs fewer tiles than the whole picture.
};

/// The properties shared by every frame of one kind of source.
struct SourceKind {
  std::string_view name;  ///< For messages, such as "the Buddhabrot".
  std::shared_ptr<const ImageSource> (*make)(SourceInputs inputs);
  FrameMemory (*memory)(const Shot& shot, double bytes_per_tile);
  int raw_values = 1;           ///< The number of values for each pixel in raw output.
  std::size_t most_trials = 1;  ///< The most calls of `ImageSource::trial` that an estimate should make.
};

/// A `SourceKind::make` for a source that is constructed from its inputs.
template <class Kind>
std::shared_ptr<const ImageSource> make_source(SourceInputs inputs) {
  return std::make_shared<const Kind>(std::move(inputs));
}

const SourceKind& source_kind(const Shot& shot);

}  // namespace mandelreel
