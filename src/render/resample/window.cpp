#include "render/resample/window.h"

namespace mandelreel {
namespace {

/// A rotated rectangle's edges are followed in bands of this many rows of samples.
constexpr int rows_in_a_step = 8;

/// A buffer of at least `count` values that belongs to this thread. It holds zeros, or what was last written to it.
template <class Value>
Value* scratch(std::size_t count) {
  thread_local Buffer<Value> values;
  if (values.size() < count) {
    values = Buffer<Value>(count + count / 4);
    values.fill({});
  }
  return values.data();
}

}  // namespace

Window::Window(const GridMap& map, const Rect& pixels, const TileViews& tile_views)
    : tile_views_(tile_views),
      reach_(map.reach()),
      taps_(taps_for(map)),
      centres_(map, pixels),
      rows_(taps_of(centres_.rows())),
      touched_(taps_of(centres_.columns()).aligned()),
      columns_{touched_.begin & -tile_side, touched_.end},
      // An odd number of runs in a row keeps rows from competing for the same sets of the processor's cache.
      stride_(4 * (columns_.length() | run_alignment)),
      map_(map.moved(pixels.x, pixels.y, {static_cast<double>(columns_.begin), static_cast<double>(rows_.begin)})) {}

// The taps of the pixels whose centres lie in a span. The slack covers the rounding of the filter, which works in
// floats.
Window::Interval Window::taps_of(Quadrilateral::Span centres) const {
  if (centres.low > centres.high) return {};
  const auto first = [&](double at) { return static_cast<std::int64_t>(std::floor(at - reach_ + 0.99)); };
  return {first(centres.low), first(centres.high + 0.02) + taps_};
}

Window::Interval Window::columns_in(Interval rows) const {
  if (map_.upright()) return touched_;
  const double reach = reach_ + 0.02;
  return taps_of(centres_.columns({static_cast<double>(rows.begin) - reach, static_cast<double>(rows.end - 1) + reach}))
      .aligned()
      .within(touched_);
}

// `rows` must lie within one row of tiles.
SampleRun* Window::add_runs(Interval rows, SampleRun* runs) const {
  const Interval columns = columns_in(rows);
  for (std::int64_t left = columns.begin & -tile_side; left < columns.end; left += tile_side) {
    const TileView* tile_view = tile_views_.find(tile_of(left), tile_of(rows.begin));
    const Interval part = columns.within({left, left + tile_side});
    // Samples for which the frame has no tile get a weight of 0, so any finite values may stay there.
    if (tile_view == nullptr || part.begin >= part.end) continue;
    const auto x = static_cast<std::uint16_t>(part.begin - left);
    const auto count = static_cast<std::uint32_t>(part.length());
    std::size_t place = (rows.begin - rows_.begin) * stride_ + 4 * (part.begin - columns_.begin);
    for (std::int64_t y = rows.begin; y < rows.end; ++y, place += stride_)
      *runs++ = {tile_view, static_cast<std::uint16_t>(y & (tile_side - 1)), x, count, place};
  }
  return runs;
}

std::span<const SampleRun> Window::runs() const {
  auto* first = scratch<SampleRun>(rows_.length() * spans_in_a_row());
  SampleRun* end = first;
  // Upright rows all have the same columns, and are read a whole tile at a time.
  const std::int64_t step = map_.upright() ? tile_side : rows_in_a_step;
  for (std::int64_t y = rows_.begin; y < rows_.end; y = (y & -step) + step)
    end = add_runs({y, std::min(rows_.end, (y & -step) + step)}, end);
  return {first, end};
}

SampleWindow<Half> Window::baked_window(bool in_cache) const {
  Half* values = scratch<Half>(stride_ * rows_.length() + SampleWindow<Half>::overrun);
  copy_baked(runs(), in_cache, values);
  return {values, stride_};
}

SampleWindow<float> Window::lit_window(const FrameShading& frame_shading) const {
  auto* values = scratch<float>(stride_ * rows_.length() + SampleWindow<float>::overrun);
  light_samples(frame_shading, runs(), values);
  return {values, stride_};
}

SampleRows<Half> Window::baked_rows(bool in_cache) const {
  alignas(64) static constexpr std::array<Half, std::size_t{4} * tile_side> black{};
  const std::size_t across = spans_in_a_row();
  const Half** spans = scratch<const Half*>(rows_.length() * across);
  for (std::int64_t top = rows_.begin & -tile_side; top < rows_.end; top += tile_side) {
    const Interval rows = rows_.within({top, top + tile_side});
    for (std::size_t i = 0; i < across; ++i) {
      const TileView* tile_view =
          tile_views_.find(tile_of(columns_.begin) + static_cast<std::int64_t>(i), tile_of(top));
      for (std::int64_t y = rows.begin; y < rows.end; ++y)
        spans[(y - rows_.begin) * across + i] =
            tile_view != nullptr ? tile_view->baked + (y - top) * black.size() : black.data();
    }
  }
  return {{spans, rows_.length() * across}, across, in_cache};
}

SampleRows<float> Window::lit_rows(const FrameShading& frame_shading) const {
  const float* values = lit_window(frame_shading).values;
  const std::size_t across = spans_in_a_row();
  const float** spans = scratch<const float*>(rows_.length() * across);
  for (std::size_t y = 0; y < rows_.length(); ++y) {
    for (std::size_t i = 0; i < across; ++i) spans[y * across + i] = values + y * stride_ + i * 4 * tile_side;
  }
  return {{spans, rows_.length() * across}, across, true};
}

}  // namespace mandelreel
