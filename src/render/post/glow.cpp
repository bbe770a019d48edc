#include "render/post/glow.h"

#include <bit>
#include <numeric>
#include <utility>

namespace mandelreel {
namespace {

/// The glow map is the sum of two Gaussians. These are their widths, as shares of the short side, and their weights.
constexpr std::array<std::pair<double, float>, 2> glow_parts{{{0.013, 1.0F}, {0.05, 0.8F}}};
/// The short side has at least this many cells.
constexpr int least_cells = 64;

/// The light that a picture bleeds, on a coarse grid. A cell's side is a power of two, so it lies in one block.
class GlowMap {
 public:
  /// On a sphere the glow wraps from the right edge to the left, and evens out at the poles.
  GlowMap(Size picture, bool sphere, const LinearImage& image)
      : sphere_(sphere),
        cell_(std::min<int>(Block::height, static_cast<int>(std::bit_floor(std::max(
                                               1U, static_cast<unsigned>(picture.short_side() / least_cells)))))),
        columns_((picture.width + cell_ - 1) / cell_),
        rows_((picture.height + cell_ - 1) / cell_),
        values_(std::size_t{3} * columns_ * rows_) {
    image(all_of(picture), [this](Block& block) { gather(block); });
    std::vector<float> sum(values_.size());
    for (const auto& [width, weight] : glow_parts) {
      // Averaging over cells and interpolating between them have done part of the blurring.
      const double sigma = std::sqrt(std::max(0.1, std::pow(width * picture.short_side() / cell_, 2) - 0.25));
      const std::vector<float> part = blurred_and_transposed(
          blurred_and_transposed(values_, rows_, columns_, sigma, false), columns_, rows_, sigma, sphere);
      for (std::size_t i = 0; i < sum.size(); ++i) sum[i] += part[i] * weight;
    }
    values_ = std::move(sum);
    if (sphere) even_out_poles();
  }

  /// Adds the glow with the screen blend mode, which brightens the dark most. In HDR the glow is simply added.
  void add_to(Block& block, float strength, bool hdr) const {
    const float filled = hdr ? 0 : 1;
    const Rect& rect = block.rect;
    for (int channel = 0; channel < 3; ++channel) {
      Row above{};
      Row below{};
      for (int y = 0, widened = -1; y < rect.height; ++y) {
        const auto [top, down] = between_cells(rect.y + y, rows_);
        if (std::exchange(widened, top) != top) {
          above = row_of(channel, top, rect, strength);
          below = row_of(channel, std::min(top + 1, rows_ - 1), rect, strength);
        }
        float* values = block.row(channel, y);
        for (std::size_t x = 0; x < above.size(); ++x)
          values[x] += (above[x] + (below[x] - above[x]) * down) * (1 - filled * values[x]);
      }
    }
  }

 private:
  using Row = std::array<float, Block::width>;

  [[nodiscard]] std::size_t index(int channel, int x, int y) const {
    return (static_cast<std::size_t>(channel) * rows_ + y) * columns_ + x;
  }

  void even_out_poles() {
    for (int y = 0; y < rows_; ++y) {
      const double from_pole = std::min(y, rows_ - 1 - y) / (2 * glow_parts.back().first * rows_);
      const auto share = static_cast<float>(std::exp(-from_pole * from_pole));
      for (int channel = 0; channel < 3; ++channel) {
        const std::span row(&values_[index(channel, 0, y)], static_cast<std::size_t>(columns_));
        const float mean = std::accumulate(row.begin(), row.end(), 0.0F) / static_cast<float>(columns_);
        for (float& value : row) value += (mean - value) * share;
      }
    }
  }

  // A pixel bleeds by the square of its brightness.
  void gather(const Block& block) {
    const Rect& rect = block.rect;
    for (int top = 0; top < rect.height; top += cell_) {
      const int height = std::min(cell_, rect.height - top);
      std::array<Row, 3> sums{};
      for (int y = top; y < top + height; ++y) {
        const std::array rows{block.row(0, y), block.row(1, y), block.row(2, y)};
        for (std::size_t x = 0; x < Block::width; ++x) {
          const float warm = rows[0][x] > rows[1][x] ? rows[0][x] : rows[1][x];
          const float brightest = warm > rows[2][x] ? warm : rows[2][x];
          for (std::size_t channel = 0; channel < sums.size(); ++channel)
            sums[channel][x] += rows[channel][x] * brightest;
        }
      }
      for (int channel = 0; channel < 3; ++channel) {
        for (int left = 0; left < rect.width; left += cell_) {
          const int width = std::min(cell_, rect.width - left);
          values_[index(channel, (rect.x + left) / cell_, (rect.y + top) / cell_)] =
              std::accumulate(&sums[channel][left], &sums[channel][left] + width, 0.0F) /
              static_cast<float>(width * height);
        }
      }
    }
  }

  /// Blurs down the columns of three planes. Beyond the edges there is as much light as within them.
  static std::vector<float> blurred_and_transposed(const std::vector<float>& planes, int rows, int columns,
                                                   double sigma, bool wraps) {
    const int reach = static_cast<int>(std::ceil(3 * sigma));
    std::vector<float> weights(static_cast<std::size_t>(reach) + 1);
    for (int i = 0; i <= reach; ++i) weights[i] = static_cast<float>(std::exp(-i * i / (2 * sigma * sigma)));
    std::vector<float> result(planes.size());
    std::vector<float> sum(static_cast<std::size_t>(columns));
    for (std::size_t plane = 0; plane < planes.size(); plane += planes.size() / 3) {
      for (int y = 0; y < rows; ++y) {
        std::ranges::fill(sum, 0);
        float total = 0;
        for (int from = y - reach; from <= y + reach; ++from) {
          if (!wraps && (from < 0 || from >= rows)) continue;
          const float weight = weights[std::abs(from - y)];
          const float* row = &planes[plane + (from + reach * rows) % rows * sum.size()];
          for (std::size_t x = 0; x < sum.size(); ++x) sum[x] += row[x] * weight;
          total += weight;
        }
        for (std::size_t x = 0; x < sum.size(); ++x) result[plane + x * rows + y] = sum[x] / total;
      }
    }
    return result;
  }

  /// The cell whose middle comes before a pixel's, and how far it is towards the next.
  [[nodiscard]] std::pair<int, float> between_cells(int pixel, int cells) const {
    const float place = std::clamp((static_cast<float>(pixel) + 0.5F) / static_cast<float>(cell_) - 0.5F, 0.0F,
                                   static_cast<float>(cells - 1));
    const auto first = static_cast<int>(place);
    return {first, place - static_cast<float>(first)};
  }

  [[nodiscard]] Row row_of(int channel, int y, const Rect& rect, float strength) const {
    Row row{};
    for (int x = 0; x < rect.width; ++x) {
      // On a sphere the cells are counted from the last one, which lies before the first.
      const auto [left, across] =
          sphere_ ? between_cells(rect.x + x + cell_, columns_ + 2) : between_cells(rect.x + x, columns_);
      const auto at = [&](int cell) {
        return values_[index(channel, sphere_ ? (cell + columns_ - 1) % columns_ : std::min(cell, columns_ - 1), y)];
      };
      const float first = at(left);
      row[x] = std::min(1.0F, (first + (at(left + 1) - first) * across) * strength);
    }
    return row;
  }

  bool sphere_;
  int cell_;
  int columns_;
  int rows_;
  std::vector<float> values_;
};

// The picture is drawn twice, first for its glow map. That spares a poster from being held whole.
LinearImage glowing(const FrameSpec& spec, LinearImage image) {
  return [&spec, image = std::move(image), glow_map = std::shared_ptr<const GlowMap>()](const Rect& region,
                                                                                        const BlockSink& sink) mutable {
    if (!glow_map) glow_map = std::make_shared<const GlowMap>(spec.size, spec.wraps, image);
    image(region, [&](Block& block) {
      glow_map->add_to(block, static_cast<float>(spec.moment.glow), spec.hdr);
      sink(block);
    });
  };
}

}  // namespace

PostEffect glow_effect() {
  return {
      .wanted = [](const FrameSpec& spec) { return spec.moment.glow > 0; }, .apply = glowing, .whole_picture = true};
}

PostEffect brightness_effect() {
  const auto apply = [](const FrameSpec& spec, LinearImage image) {
    return changing_blocks(std::move(image), [gain = static_cast<float>(spec.moment.brightness),
                                              most = spec.hdr ? 1e4F : 1.0F](Block& block) {
      for (float& value : block.values) value = value * gain < most ? value * gain : most;
    });
  };
  return {[](const FrameSpec& spec) { return spec.moment.brightness != 1; }, apply};
}

}  // namespace mandelreel
