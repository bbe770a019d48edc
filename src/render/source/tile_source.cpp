#include "render/source/tile_source.h"

#include "fractal/reference/making_time.h"

namespace mandelreel {
namespace {

class TileSource final : public ImageSource {
 public:
  explicit TileSource(SourceInputs inputs)
      : size_(inputs.layout.size),
        camera_(inputs.camera.place(inputs.layout)),
        colouring_(std::move(inputs.colouring)) {
    if (inputs.camera.only_baked_tiles) colouring_ = {colouring_.material, TileFormat::compact};
  }

  [[nodiscard]] TileNeeds tiles(const Rect& pixels) const override { return {camera_->tiles(pixels), colouring_}; }

  [[nodiscard]] LinearImage draw(const DrawContext& context) const override {
    return context.claimed.empty() ? camera_->project_in_parts(colouring_, context)
                                   : camera_->project(colouring_, context.claimed.front(), context);
  }
  [[nodiscard]] bool draws_whole() const override { return camera_->draws_whole(); }
  [[nodiscard]] DrawCost cost() const override { return camera_->cost(); }

  void raw_values(TileStore& tiles, ReferenceCache& references, Cancel cancel, const RowSink& take) const override {
    camera_->counts(tiles, references, cancel, take);
  }

  [[nodiscard]] std::vector<float> ranges(ReferenceCache& references, Cancel cancel) const override {
    return camera_->ranges(references, cancel);
  }

  /// Iterates one tile of the finest grid.
  [[nodiscard]] Trial trial(double pick, ReferenceCache& references, Cancel cancel) const override {
    const TileNeeds::Layer layer = camera_->tiles(all_of(size_)).back();
    if (layer.keys.empty()) return {};
    const TileKey key = layer.keys[static_cast<std::size_t>(pick * static_cast<double>(layer.keys.size()))];
    const Grid& grid = *layer.grid;
    if (turn_for(grid, key)) return {0, tile_area * (grid.parent ? 0.75 : 1)};
    const auto reference = grid.reference_key ? references.get(*grid.reference_key, cancel) : nullptr;
    Samples tile(grid.channels);
    const auto seconds_iterating = [] { return thread_seconds() - MakingTime::of_this_thread(); };
    const double start = seconds_iterating();
    const Effort effort = iterate(grid.lattice, reference.get(), grid.request(key.x, key.y), tile, cancel);
    return {seconds_iterating() - start, static_cast<double>(effort.samples)};
  }

 private:
  Size size_;
  std::unique_ptr<const Camera> camera_;
  TileColouring colouring_;
};

FrameMemory tile_source_memory(const Shot& shot, double bytes_per_tile) {
  const Size size = shot.video.size;
  const CameraMemory& camera = main_camera(shot).memory;
  const double density = least_density(shot.video.quality);
  const auto bytes_under = [&](double scale) {
    return (size.width * scale / tile_side + 3) * (size.height * scale / tile_side + 3) * bytes_per_tile;
  };
  // A frame has most tiles as a finer grid starts to fade in over the one that it will replace.
  const double flat = bytes_under(2 * density) + bytes_under(1.37 * density);
  return {flat * camera.tile_factor + camera.extra_tiles * bytes_per_tile, camera.bytes_per_pixel, camera.has_bands};
}

}  // namespace

const SourceKind& tile_source() {
  static constexpr SourceKind kind{.name = "an escape-time fractal",
                                   .make = make_source<TileSource>,
                                   .memory = tile_source_memory,
                                   .most_trials = 1024};
  return kind;
}

}  // namespace mandelreel
