#include "render/source/tile_source.h"

#include "base/stopwatch.h"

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

  [[nodiscard]] LinearImage draw(const DrawInputs& inputs) const override {
    return camera_->project(colouring_, inputs);
  }

  [[nodiscard]] LinearImage draw_in_parts(const TileClaims& claims) const override {
    return camera_->project_in_parts(colouring_, claims);
  }

  void raw_values(TileStore& tiles, ReferenceCache& references, Cancel cancel, const RowSink& take) const override {
    camera_->counts(tiles, references, cancel, take);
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
    const auto seconds_iterating = [] { return thread_seconds() - JumpTable::thread_seconds_making(); };
    const double start = seconds_iterating();
    const Effort effort = iterate(grid.lattice, reference.get(), grid.request(key.x, key.y), tile, cancel);
    return {seconds_iterating() - start, static_cast<double>(effort.samples)};
  }

 private:
  Size size_;
  std::unique_ptr<const Camera> camera_;
  TileColouring colouring_;
};

}  // namespace

const SourceKind& tile_source() {
  static constexpr SourceKind kind{
      .name = "an escape-time fractal", .make = make_source<TileSource>, .uses_tiles = true, .most_trials = 1024};
  return kind;
}

}  // namespace mandelreel
