#include "io/image/shrink.h"

namespace mandelreel {
namespace {

/// How an old pixel is shared between the one or two new ones that it overlaps, along one direction.
struct Overlap {
  std::size_t first;  ///< The first new pixel.
  float first_weight;
  float next_weight;
  bool ends_first;  ///< Whether this is the last old pixel to overlap `first`.
};

Overlap overlap_of(std::int64_t old_pixel, std::int64_t from, std::int64_t to) {
  // In these units an old pixel is `to` long, and a new one `from`.
  const std::int64_t first = old_pixel * to / from;
  const std::int64_t room = (first + 1) * from - old_pixel * to;
  const auto weight = [&](std::int64_t length) { return static_cast<float>(length) / static_cast<float>(from); };
  return {static_cast<std::size_t>(first), weight(std::min(to, room)), weight(to - std::min(to, room)), room <= to};
}

void add_weighted(const FloatPixel& pixel, float weight, FloatPixel& sum) {
  for (std::size_t i = 0; i < pixel.size(); ++i) sum[i] += pixel[i] * weight;
}

}  // namespace

void shrink_by_area(Size from, Size to, const std::function<void(int y, std::span<FloatPixel> row)>& read,
                    const std::function<void(int y, std::span<const FloatPixel> row)>& write) {
  std::vector<Overlap> columns(static_cast<std::size_t>(from.width));
  for (int x = 0; x < from.width; ++x) columns[x] = overlap_of(x, from.width, to.width);
  const auto width = static_cast<std::size_t>(to.width);
  std::vector<FloatPixel> row(columns.size());
  std::vector<FloatPixel> narrowed(width);
  std::vector<FloatPixel> sums(width);
  for (int y = 0; y < from.height; ++y) {
    read(y, row);
    std::ranges::fill(narrowed, FloatPixel{});
    for (std::size_t x = 0; x < row.size(); ++x) {
      add_weighted(row[x], columns[x].first_weight, narrowed[columns[x].first]);
      if (columns[x].next_weight > 0) add_weighted(row[x], columns[x].next_weight, narrowed[columns[x].first + 1]);
    }
    const Overlap down = overlap_of(y, from.height, to.height);
    for (std::size_t x = 0; x < width; ++x) add_weighted(narrowed[x], down.first_weight, sums[x]);
    if (!down.ends_first) continue;
    write(static_cast<int>(down.first), sums);
    std::ranges::fill(sums, FloatPixel{});
    for (std::size_t x = 0; x < width; ++x) add_weighted(narrowed[x], down.next_weight, sums[x]);
  }
}

}  // namespace mandelreel
