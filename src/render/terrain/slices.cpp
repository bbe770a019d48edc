#include "render/terrain/slices.h"

// clang-format off
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "render/terrain/slices.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>
#include <hwy/cache_control.h>
#include "render/terrain/quad-inl.h"
// clang-format on

HWY_BEFORE_NAMESPACE();
namespace mandelreel::HWY_NAMESPACE {
namespace {

/// A slice is walked in runs of up to this many samples. The first sample of each run is the last of the one before.
constexpr int run_length = 64;
/// Points along a slice are `step_pixels` pixels of level ground apart, but between `least_step` and `most_step`
/// samples of the finer grid.
constexpr double step_pixels = 0.65;
constexpr double least_step = 1.15;
constexpr double most_step = 1.8;
constexpr int sharing_slices = 6;
constexpr int drawn_slices = Wedge::slices + 2 * Wedge::margin;
/// The distance between rows of a wedge's sums, in floats.
constexpr std::size_t row_stride = std::size_t{4} * drawn_slices;

using Run = std::array<float, run_length>;
using QuadRun = std::array<float, std::size_t{4} * run_length>;

/// Stands for a tile that cannot be seen. It is black, and too deep to hide anything.
const Half* bottomless_tile() {
  static const std::vector<Half> tile = [] {
    std::vector<Half> values(4 * tile_area);
    for (std::size_t i = 3; i < values.size(); i += 4) values[i] = Half{0x7bff};
    return values;
  }();
  return tile.data();
}

/// Interpolates a level's tiles at `count` points in a line.
void fetch(const TileViews& tiles, Complex start, Complex step, int count, QuadRun& out) {
  // The run lies within a square of this many tiles each way.
  constexpr int span = 4;
  const Complex end = start + step * (count - 1.0);
  const std::int64_t left = tile_of(static_cast<std::int64_t>(std::floor(std::min(start.re, end.re) - 0.01)));
  const std::int64_t top = tile_of(static_cast<std::int64_t>(std::floor(std::min(start.im, end.im) - 0.01)));
  const Complex first = start - corner_of({0, left, top});
  const int columns =
      std::min(span, (static_cast<int>(first.re + std::max(0.0, end.re - start.re) + 1.01) / tile_side) + 1);
  const int rows =
      std::min(span, (static_cast<int>(first.im + std::max(0.0, end.im - start.im) + 1.01) / tile_side) + 1);
  std::array<const Half*, std::size_t{span} * span> bases;
  for (int y = 0; y < rows; ++y) {
    for (int x = 0; x < columns; ++x) {
      const TileView* tile = tiles.find(left + x, top + y);
      bases[y * span + x] = tile != nullptr ? tile->baked : bottomless_tile();
    }
  }
  Run across;
  Run down;
  // The tile's index in the high bits and the offset within it in the low, all inverted at a tile's last row or column.
  std::array<std::int32_t, run_length> places;
  const auto last = hn::Set(whole, tile_side - 1);
  for (int i = 0; i < count; i += lanes) {
    const Vec index = hn::Iota(real, static_cast<float>(i));
    const Vec x = hn::MulAdd(index, all(step.re), all(first.re));
    const Vec y = hn::MulAdd(index, all(step.im), all(first.im));
    const auto column = hn::ConvertTo(whole, x);
    const auto row = hn::ConvertTo(whole, y);
    store(x - hn::ConvertTo(real, column), &across[i]);
    store(y - hn::ConvertTo(real, row), &down[i]);
    const auto tile = hn::ShiftLeft<2>(hn::ShiftRight<6>(row)) + hn::ShiftRight<6>(column);
    const auto place = hn::ShiftLeft<16>(tile) | hn::ShiftLeft<8>(row & last) | hn::ShiftLeft<2>(column & last);
    hn::StoreU(hn::IfThenElse(hn::Or((row & last) == last, (column & last) == last), hn::Not(place), place), whole,
               &places[i]);
  }
  static_assert(tile_side == 64 && span == 4);
  for (std::size_t i = 0; i < static_cast<std::size_t>(count); ++i) {
    const auto between = [&](const Half* a, const Half* b, const Half* c, const Half* d) HWY_ATTR {
      Quad(a).towards(Quad(b), across[i]).towards(Quad(c).towards(Quad(d), across[i]), down[i]).store(&out[4 * i]);
    };
    if (HWY_LIKELY(places[i] >= 0)) {
      const Half* at = bases[places[i] >> 16] + (places[i] & 0xffff);
      between(at, at + 4, at + tile_index(0, 4), at + tile_index(4, 4));
      continue;
    }
    const std::int32_t place = ~places[i];
    const auto at = [&](int right, int below) {
      const int x = (place >> 2 & (tile_side - 1)) + right;
      const int y = (place >> 8 & (tile_side - 1)) + below;
      return bases[(place >> 16) + y / tile_side * span + x / tile_side] + 4 * tile_index(x % tile_side, y % tile_side);
    };
    between(at(0, 0), at(1, 0), at(0, 1), at(1, 1));
  }
}

/// Prefetches the samples at some points in a line. Slices cross the rows of tiles, which the processor does not
/// foresee.
void prefetch(const TileViews& tiles, Complex start, Complex step, int count) {
  constexpr int fraction_bits = 16;
  const auto fixed = [](double value) { return static_cast<std::int64_t>(value * (1 << fraction_bits)); };
  std::array at{fixed(start.re), fixed(start.im)};
  const std::array by{fixed(step.re), fixed(step.im)};
  for (int i = 0; i < count; ++i, at[0] += by[0], at[1] += by[1]) {
    const std::int64_t x = at[0] >> fraction_bits;
    const std::int64_t y = at[1] >> fraction_bits;
    if (const TileView* tile = tiles.find(tile_of(x), tile_of(y)))
      hwy::Prefetch(tile->baked +
                    4 * tile_index(static_cast<int>(x & (tile_side - 1)), static_cast<int>(y & (tile_side - 1))));
  }
}

/// The share of the light from some ground that gets through the haze.
HWY_INLINE Vec clearness(Vec range, Vec level_range, double fog) {
  const auto fading = [](Vec value, double end)
                          HWY_ATTR { return hn::Clamp(hn::MulAdd(value, all(-2.5 / end), all(2.5)), all(0), all(1)); };
  const Vec sunk = (range - level_range) / level_range;
  const Vec beyond = hn::ZeroIfNegative(range - all(0.8));
  const Vec thickness = hn::MulAdd(beyond * beyond / (beyond + all(1.2)), all(0.32), sunk * sunk * all(0.7)) * all(fog);
  const Vec through = all(1) / hn::MulAdd(thickness, all(0.5), all(1));
  return through * through * fading(range, Perspective::farthest) * fading(sunk, Perspective::deepest_range - 1);
}

/// One slice, walked away from the camera.
class SliceWalk {
 public:
  SliceWalk() = default;
  /// `sums` has a quad every `row_stride` for each of the wedge's rows, one before them and two after.
  SliceWalk(const GroundView& ground, const Wedge& wedge, int slice, float* sums)
      : ground_(&ground),
        heading_(wedge.heading(slice, ground.view)),
        sums_(sums),
        turn_((slice + Wedge::margin) % sharing_slices),
        start_(wedge.fan.start + wedge.first_row - 1),
        rows_(static_cast<float>(wedge.end_row - wedge.first_row + 1)) {
    const Perspective& view = ground.view;
    range_rate_ = heading_.im * view.sin / Perspective::eye_distance;
    // Ground nearer than where the first row's ray reaches depth 0 is out of the picture.
    const double screen = std::max(0.0, start_) / view.side;
    done_ = screen * range_rate_ >= 1;
    along_ = done_ ? 0 : screen * view.cos * view.cos / (1 - screen * range_rate_);
  }

  [[nodiscard]] bool done() const { return done_; }

  void take_run() {
    const Perspective& view = ground_->view;
    const std::span<const GroundLevel> levels = ground_->levels;
    const double range = view.cos * view.cos + along_ * range_rate_;
    while (level_ > 0 && range < levels[level_ - 1].to) --level_;
    while (level_ < levels.size() && range >= levels[level_].to) ++level_;
    done_ = level_ == levels.size() || range > Perspective::farthest || range <= 0 ||
            along_ * view.side > (start_ + rows_) * range * Perspective::deepest_range;
    if (done_) return;
    const GroundLevel& level = levels[level_];
    const bool fades = range >= level.fade && level_ + 1 < levels.size();
    const double sample = level.sample / abs(heading_);
    const double step = std::clamp(step_pixels * range * range / (view.cos * view.cos * view.side), least_step * sample,
                                   most_step * sample);
    // A run ends where its grids do.
    const double boundary = range_rate_ > 0 ? (range >= level.fade ? level.to : level.fade)
                            : fades         ? level.fade
                            : level_ > 0    ? levels[level_ - 1].to
                                            : 0;
    const int count = range_rate_ == 0
                          ? run_length
                          : static_cast<int>(std::min(run_length - 2.0, (boundary - range) / (range_rate_ * step))) + 2;
    std::array<QuadRun, 2> fetched;
    for (std::size_t i = 0; i < (fades ? 2U : 1U); ++i) {
      const GridMap& map = levels[level_ + i].map;
      const Complex at = view.foot() + heading_ * along_;
      const TileViews& tiles = ground_->tiles[levels.size() - 1 - level_ - i];
      const Complex first = map.at(at.re, at.im);
      const Complex stride = (map.right * heading_.re + map.down * heading_.im) * step;
      fetch(tiles, first, stride, count, fetched[i]);
      // Neighbouring slices share the work of prefetching their next runs.
      const double gap = static_cast<double>(i + 1) * sample / step;
      prefetch(tiles, first + stride * (count + gap * turn_), stride * (gap * sharing_slices),
               static_cast<int>(run_length / (gap * sharing_slices)) + 1);
      std::fill(fetched[i].begin() + 4 * count, fetched[i].begin() + 4 * ((count + lanes - 1) & -lanes), 0.0F);
    }
    Run rows;
    project(fetched, fades, range, step, count, rows);
    accumulate(fetched[0], rows, count);
    along_ += step * (count - 1);
    done_ = horizon_ >= rows_;
  }

 private:
  /// Finds the row at which each sample is seen, and leaves its light and clearness in `fetched[0]`.
  HWY_INLINE void project(std::array<QuadRun, 2>& fetched, bool fades, double first_range, double step, int count,
                          Run& rows) const {
    const Perspective& view = ground_->view;
    const GroundLevel& level = ground_->levels[level_];
    const auto planes_at = [](const float* at) HWY_ATTR {
      return in_planes({load(at), load(at + lanes), load(at + 2 * lanes), load(at + 3 * lanes)});
    };
    const double side = view.side;
    for (int i = 0; i < count; i += lanes) {
      const Vec index = hn::Iota(real, static_cast<float>(i));
      const Vec level_range = hn::Max(hn::MulAdd(index, all(step * range_rate_), all(first_range)), all(1e-6));
      Four planes = planes_at(&fetched[0][4 * i]);
      if (fades) {
        Four coarser = planes_at(&fetched[1][4 * i]);
        coarser[3] = coarser[3] + coarser[3];
        const Vec share = hn::Clamp((level_range - all(level.fade)) * all(1 / (level.to - level.fade)), all(0), all(1));
        for (std::size_t k = 0; k < 4; ++k) planes[k] = hn::MulAdd(coarser[k] - planes[k], share, planes[k]);
      }
      const Vec range = hn::MulAdd(
          planes[3], all(GroundLight::depth_unit * level.sample * view.cos / Perspective::eye_distance), level_range);
      store(hn::MulAdd(index, all(step * side), all(along_ * side)) / range - all(start_), &rows[i]);
      const Vec clear = clearness(range, level_range, ground_->fog);
      const Four lit = interleaved({planes[0] * clear, planes[1] * clear, planes[2] * clear, clear});
      for (int k = 0; k < 4; ++k) store(lit[k], &fetched[0][4 * i + k * lanes]);
    }
  }

  /// Adds light to the slice's rows. Each interval between samples covers the rows by which it rises above all before
  /// it.
  HWY_INLINE void accumulate(const QuadRun& light, const Run& rows, int count) {
    std::array<float, run_length + lanes> horizons{};
    horizons[0] = horizon_;
    for (std::size_t i = 1; i < static_cast<std::size_t>(count); ++i)
      horizons[i] = horizon_ = std::max(horizon_, std::min(rows[i], rows_));
    if (horizon_ == horizons[0]) return;
    // For each interval: its first row, what it adds to that row, and what it adds to the row in which it ends.
    std::array<std::int32_t, run_length> first_rows;
    Run into_first;
    Run into_last;
    Run rows_crossed;
    Run kept;
    for (int i = 0; i < count; i += lanes) {
      const Vec from = load(&horizons[i]);
      const Vec to = load(&horizons[i + 1]);
      const Vec crossed = hn::Floor(to) - hn::Floor(from);
      hn::StoreU(hn::ConvertTo(whole, from), whole, &first_rows[i]);
      store((hn::Min(to, hn::Floor(from) + all(1)) - from) * all(0.5), &into_first[i]);
      store((to - hn::Max(from, hn::Floor(to))) * all(0.5), &into_last[i]);
      store(crossed, &rows_crossed[i]);
      store(hn::IfThenElseZero(crossed == all(0), all(1)), &kept[i]);
    }
    Quad sum(sums_ + static_cast<std::size_t>(horizons[0]) * row_stride);
    Quad before(light.data());
    for (std::size_t i = 0; i + 1 < static_cast<std::size_t>(count); ++i) {
      const Quad after(&light[4 * i + 4]);
      const Quad both = before.plus(after, 1);
      float* row = sums_ + static_cast<std::size_t>(first_rows[i]) * row_stride;
      sum.plus(both, into_first[i]).store(row);
      sum = both.times(into_last[i]).plus(sum, kept[i]);
      if (HWY_UNLIKELY(rows_crossed[i] > 1.5F)) {
        const float per_row = 1 / std::max(1.0F, rows[i + 1] - rows[i]);
        for (int k = 1; k < static_cast<int>(rows_crossed[i]); ++k) {
          const float share = (static_cast<float>(first_rows[i] + k) + 0.5F - rows[i]) * per_row;
          before.towards(after, std::clamp(share, 0.0F, 1.0F)).store(row + k * row_stride);
        }
      }
      before = after;
    }
    sum.store(sums_ + static_cast<std::size_t>(horizon_) * row_stride);
  }

  const GroundView* ground_ = nullptr;
  Complex heading_;
  float* sums_ = nullptr;
  int turn_ = 0;
  double start_ = 0;  ///< The distance from the nadir to the slice's first row, in pixels.
  float rows_ = 0;
  double range_rate_ = 0;  ///< The growth of the range at depth 0 for each unit of `along_`.
  double along_ = 0;       ///< The distance walked from the camera's foot, in multiples of `heading_`.
  std::size_t level_ = 0;
  float horizon_ = 0;  ///< The highest row so far.
  bool done_ = true;
};

/// Averages one row of the slices into the pixels whose centres lie in the wedge.
void write_row(const Perspective& view, const Wedge& wedge, int row, const float* slices, Half* picture) {
  const Fan& fan = wedge.fan;
  const Complex nadir = view.nadir();
  const int line = fan.first_row + fan.direction * row;
  const double away = (line + 0.5 - (fan.vertical ? nadir.im : nadir.re)) * fan.direction;
  if (away <= 0) return;
  // Prefix sums of the slices.
  std::array<float, row_stride + 4> sums;
  std::fill_n(sums.begin(), 4, 0.0F);
  Quad sum(sums.data());
  for (std::size_t i = 0; i < row_stride; i += 4) (sum = sum.plus(Quad(slices + i), 1)).store(&sums[i + 4]);
  const auto sum_up_to = [&](float slice) HWY_ATTR {
    const auto whole_slices = static_cast<int>(slice);
    return Quad(&sums[4 * whole_slices])
        .plus(Quad(slices + 4 * whole_slices), slice - static_cast<float>(whole_slices));
  };
  const double middle = fan.vertical ? nadir.re : nadir.im;
  const double per_pixel = 1 / (away * fan.spread);
  const auto reach = static_cast<float>(std::min(per_pixel / 2, Wedge::margin - 0.01));
  // Neighbours work out the edge between them alike, so that each pixel is written once.
  const auto first_from = [&](double side) {
    return static_cast<int>(
        std::clamp(std::ceil(middle + side - 0.5), 0.0, 1.0 * (fan.vertical ? view.size.width : view.size.height)));
  };
  const int end = first_from(std::min(away, static_cast<double>(wedge.first_slice + Wedge::slices) / per_pixel));
  for (int i = first_from(std::max(-away, static_cast<double>(wedge.first_slice) / per_pixel)); i < end; ++i) {
    const auto at =
        static_cast<float>((i + 0.5 - middle) * per_pixel - static_cast<double>(wedge.first_slice - Wedge::margin));
    const auto pixel =
        fan.vertical ? std::ptrdiff_t{line} * view.size.width + i : std::ptrdiff_t{i} * view.size.width + line;
    sum_up_to(at + reach).plus(sum_up_to(at - reach), -1).times(0.5F / reach).store(picture + 4 * pixel);
  }
}

void draw_wedge_lanes(const GroundView& ground, const Wedge& wedge, Half* picture) {
  thread_local std::vector<float> sums;
  sums.assign(static_cast<std::size_t>(wedge.end_row - wedge.first_row + 3) * row_stride, 0);
  std::array<SliceWalk, drawn_slices> walks;
  for (int i = 0; i < drawn_slices; ++i)
    walks[i] = SliceWalk(ground, wedge, i - Wedge::margin, &sums[std::size_t{4} * i]);
  // The slices are walked side by side, so that they share samples while those are in the processor's cache.
  while (!std::ranges::all_of(walks, &SliceWalk::done)) {
    for (SliceWalk& walk : walks) {
      if (!walk.done()) walk.take_run();
    }
  }
  for (int row = wedge.first_row; row < wedge.end_row; ++row)
    write_row(ground.view, wedge, row, &sums[static_cast<std::size_t>(row - wedge.first_row + 1) * row_stride],
              picture);
}

}  // namespace
}  // namespace mandelreel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace mandelreel {

HWY_EXPORT(draw_wedge_lanes);

void draw_wedge(const GroundView& ground, const Wedge& wedge, Half* picture) {
  HWY_DYNAMIC_DISPATCH(draw_wedge_lanes)(ground, wedge, picture);
}

}  // namespace mandelreel
#endif
