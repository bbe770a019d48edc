#include "render/terrain/ground_counts.h"

#include <deque>

#include "base/threads/parallel.h"
#include "render/camera/scattered_counts.h"

namespace mandelreel {

namespace {

/// A level's depths, iterated a tile at a time as rays reach them. Thread-safe.
class DepthField {
 public:
  DepthField(const GroundLevel& level, ReferenceCache& references, Cancel cancel)
      : level_(level),
        grid_(level.grid->with(Channel::count | Channel::distance)),
        reference_(grid_.reference_key ? references.get(*grid_.reference_key, cancel) : nullptr),
        cancel_(cancel) {}

  using Depths = std::shared_ptr<const Lazy<Plane<float>>>;
  /// The tile that one ray read last.
  using Recent = std::pair<TileKey, Depths>;

  /// The depth at a point of the ground, in short sides of the flat picture.
  double depth_at(Complex point, Recent& recent) {
    if (level_.ground->shape.height == 0) return 0;
    const Complex at = level_.map.at(point.re, point.im);
    double depth = 0;
    for (int i = 0; i < 4; ++i) {
      const auto x = static_cast<std::int64_t>(std::floor(at.re)) + i % 2;
      const auto y = static_cast<std::int64_t>(std::floor(at.im)) + i / 2;
      if (const TileKey key{grid_.id, tile_of(x), tile_of(y)}; recent.first != key) recent = {key, tile(key)};
      depth += (1 - std::abs(at.re - static_cast<double>(x))) * (1 - std::abs(at.im - static_cast<double>(y))) *
               recent.second
                   ->get()[tile_index(static_cast<int>(x & (tile_side - 1)), static_cast<int>(y & (tile_side - 1)))];
    }
    return depth * level_.sample;
  }

 private:
  Depths tile(const TileKey& key) {
    constexpr std::size_t most_tiles = 4096;
    const std::lock_guard lock(mutex_);
    if (tiles_.size() > most_tiles) tiles_.clear();
    Depths& held = tiles_[key];
    if (held) return held;
    return held = std::make_shared<const Lazy<Plane<float>>>([this, key] {
             Samples samples(grid_.channels);
             iterate(grid_.lattice, reference_.get(), {key.x * tile_side, key.y * tile_side}, samples, cancel_);
             Plane<float> depths;
             find_depths(level_.ground->shape, samples, corner_of(key), depths);
             return depths;
           });
  }

  const GroundLevel& level_;
  Grid grid_;
  std::shared_ptr<const Reference> reference_;
  Cancel cancel_;
  std::mutex mutex_;
  std::unordered_map<TileKey, Depths, TileKeyHash> tiles_;
};

/// The range at which a ray first meets the ground.
std::optional<double> first_hit(const Perspective& view, std::span<const GroundLevel> levels,
                                std::deque<DepthField>& fields, Complex screen) {
  const double start = view.level_range(screen);
  const Complex advance = view.advance(screen);
  DepthField::Recent recent;
  std::size_t level = 0;
  double before = start;
  double clearance_before = 0;
  for (double range = start; range < Perspective::farthest;) {
    const Complex point = view.foot() + advance * range;
    if (range > Perspective::deepest_range * view.range(point.im, 0)) break;
    while (level + 1 < levels.size() && view.range(point.im, 0) > levels[level].to) ++level;
    const double clearance = fields[level].depth_at(point, recent) - (range - start) * view.descent(screen);
    if (clearance <= 0) return std::lerp(before, range, clearance_before / (clearance_before - clearance + 1e-300));
    before = range;
    clearance_before = clearance;
    range += levels[level].sample / std::max(abs(advance), 0.2);
  }
  return std::nullopt;
}

}  // namespace

void ground_counts(const Perspective& view, std::span<const GroundLevel> levels, ReferenceCache& references,
                   Cancel cancel, const RowSink& take) {
  std::deque<DepthField> fields;
  for (const GroundLevel& level : levels) fields.emplace_back(level, references, cancel);
  const auto position = [&](int x, int y) -> std::optional<Complex> {
    const Complex screen = view.on_screen(x + 0.5, y + 0.5);
    const std::optional<double> range = first_hit(view, levels, fields, screen);
    if (!range) return std::nullopt;
    const Complex hit = view.foot() + view.advance(screen) * *range;
    return levels.front().map.at(hit.re, hit.im);
  };
  scattered_counts(*levels.front().grid, view.size, position, references, cancel, take);
}

std::vector<float> ground_ranges(const Perspective& view, std::span<const GroundLevel> levels,
                                 ReferenceCache& references, Cancel cancel) {
  std::deque<DepthField> fields;
  for (const GroundLevel& level : levels) fields.emplace_back(level, references, cancel);
  std::vector<float> ranges(static_cast<std::size_t>(view.size.area()));
  in_parallel(static_cast<std::size_t>(view.size.height), [&](std::size_t y) {
    cancel.check();
    for (int x = 0; x < view.size.width; ++x) {
      const Complex screen = view.on_screen(x + 0.5, static_cast<double>(y) + 0.5);
      ranges[y * view.size.width + x] = static_cast<float>(first_hit(view, levels, fields, screen).value_or(HUGE_VAL));
    }
  });
  return ranges;
}

}  // namespace mandelreel
