#include "render/terrain/terrain_camera.h"

#include "base/threads/parallel.h"
#include "render/terrain/ground_counts.h"
#include "render/terrain/sky.h"
#include "render/terrain/slices.h"

namespace mandelreel {

namespace {

/// The ground is lit afresh for each frame, where flat tiles blend the shadings of two moments.
GridLayout shaded_at_its_moment(GridLayout layout) {
  layout.shading = {shading_state_at(layout.moment), shading_state_at(layout.moment)};
  return layout;
}

class TerrainCamera final : public Camera {
 public:
  explicit TerrainCamera(const GridLayout& layout)
      : Camera(layout.size),
        shown_(layout.size, layout.moment.tilt, layout.moment.shown_bank()),
        view_(shown_.levelled()),
        levels_(levels_of(shaded_at_its_moment(layout), view_)),
        wedges_(wedges_of(view_, std::max(1.0, layout.ground.density))),
        tilt_(layout.moment.tilt),
        fog_(layout.moment.terrain.fog),
        smooth_(layout.filters_smoothly()),
        sky_(layout.moment, layout.moment.light + layout.moment.view.rotation -
                                layout.ground.sun_rotation.value_or(layout.moment.view.rotation)) {
    if (layout.role == PictureRole::opaque) return;
    sky_.below = sky_.horizon = sky_.zenith = layout.role == PictureRole::matte ? Linear{1, 1, 1} : Linear{};
    sky_.glow = {};
  }

  /// A band of rows may show ground from anywhere beyond it, so this is always all of the tiles.
  [[nodiscard]] std::vector<TileNeeds::Layer> tiles(const Rect& /*pixels*/) const override { return tiles_under({}); }

  [[nodiscard]] LinearImage project(const TileColouring& /*colouring*/, std::span<const TileViews> views,
                                    const DrawContext& context) const override {
    return over_sky(context.cache, [this, views](Half* picture) { draw(wedges_, views, picture); });
  }

  [[nodiscard]] LinearImage project_in_parts(const TileColouring& colouring,
                                             const DrawContext& context) const override {
    return over_sky(context.cache, [this, &colouring, context](Half* picture) {
      const auto needs_of = [&](std::span<const Wedge> part) { return TileNeeds{tiles_under(part), colouring}; };
      const auto draw_part = [&](std::span<const Wedge> part, const TileNeeds& needs) {
        draw(part, context.computed(needs).tile_views(), picture);
      };
      if (const TileNeeds all = needs_of({}); context.store.room_for(all) >= 1.25) return draw_part(wedges_, all);
      for (std::span<const Wedge> left = wedges_; !left.empty();) {
        const auto in_other_fan = [&](const Wedge& each) {
          return each.fan.vertical != left[0].fan.vertical || each.fan.direction != left[0].fan.direction;
        };
        auto part = left.first(static_cast<std::size_t>(std::ranges::find_if(left, in_other_fan) - left.begin()));
        while (part.size() > 1 && context.store.room_for(needs_of(part)) < 1.5)
          part = part.first((part.size() * 2) / 3);
        draw_part(part, needs_of(part));
        left = left.subspan(part.size());
        if (context.progress)
          context.progress(1 - static_cast<double>(left.size()) / static_cast<double>(wedges_.size()));
      }
    });
  }

  void counts(TileStore& /*tiles*/, ReferenceCache& references, Cancel cancel, const RowSink& take) const override {
    ground_counts(shown_, levels_, references, cancel, take);
  }

  [[nodiscard]] std::vector<float> ranges(ReferenceCache& references, Cancel cancel) const override {
    return ground_ranges(shown_, levels_, references, cancel);
  }

  [[nodiscard]] DrawCost cost() const override {
    // Beyond this tilt, in degrees, the far ground comes into view, and each degree adds to the cost.
    constexpr double steep_tilt = 55;
    return {.per_frame = 130'000,
            .per_pixel = (1.3 + 0.03 * std::max(0.0, tilt_ - steep_tilt)) * static_cast<double>(view_.size.area()) /
                         static_cast<double>(shown_.size.area())};
  }
  [[nodiscard]] bool draws_whole() const override { return true; }

 private:
  /// The tiles seen in some wedges, or with none in the whole picture. The farthest level comes first.
  [[nodiscard]] std::vector<TileNeeds::Layer> tiles_under(std::span<const Wedge> wedges) const {
    std::vector<TileNeeds::Layer> needs;
    for (std::size_t left = levels_.size(); left > 0; --left) {
      const auto* level = &levels_[left - 1];
      std::vector<TileKey> keys = tiles_in_view(*level, view_, wedges);
      if (const auto& shadows = level->ground->shadows)
        needs.push_back({.grid = shadows->grid, .keys = level->ground->casters_under(keys), .casts_only = true});
      needs.push_back({.grid = level->grid, .keys = std::move(keys), .ground = level->ground});
    }
    return needs;
  }

  void draw(std::span<const Wedge> wedges, std::span<const TileViews> tiles, Half* picture) const {
    in_parallel(wedges.size(), [&](std::size_t i) { draw_wedge({view_, levels_, tiles, fog_}, wedges[i], picture); });
  }

  /// The ground is drawn whole when any of it is first wanted, into memory that serves every frame in turn.
  [[nodiscard]] LinearImage over_sky(SourceCache& cache, std::function<void(Half*)> draw_ground) const {
    return [this, &cache, draw_ground = std::move(draw_ground), drawn = std::make_shared<bool>(false)](
               const Rect& region, const BlockSink& sink) {
      const std::size_t values = 4 * (static_cast<std::size_t>(view_.size.area()) + Block::widest_vector);
      auto* picture = std::get_if<Buffer<Half>>(&cache);
      if (picture == nullptr || picture->size() != values) {
        picture = &cache.emplace<Buffer<Half>>(values);
        picture->fill({});
      }
      if (!std::exchange(*drawn, true)) draw_ground(picture->data());
      for_each_block(region, [&](Block& block) {
        sky_.fill_behind(shown_, picture->data(), smooth_, block);
        sink(block);
      });
    };
  }

  Perspective shown_;
  Perspective view_;  ///< The view in which the ground is drawn, with no bank.
  std::vector<GroundLevel> levels_;
  std::vector<Wedge> wedges_;
  double tilt_;
  double fog_;
  bool smooth_;
  Sky sky_;
};

}  // namespace

const CameraKind& terrain_camera() {
  static constexpr CameraKind kind{
      .place = place_camera<TerrainCamera>,
      .only_baked_tiles = true,
      .gains_by_symmetry = false,
      .needs_foci = true,
      .memory = {.tile_factor = 1.5, .extra_tiles = 1100, .bytes_per_pixel = 4 * sizeof(Half)}};
  return kind;
}

}  // namespace mandelreel
