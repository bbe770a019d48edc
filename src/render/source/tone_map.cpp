#include "render/source/tone_map.h"

#include <numeric>

#include "base/threads/parallel.h"

namespace mandelreel {
namespace {

/// The number of cells across the short side. The exposure is judged from the cells' averages, which have little noise.
constexpr int cells_across = 24;
constexpr int tone_steps = 1024;
/// The tone table reaches this many times as far above the black level as the bright level does.
constexpr double tone_range = 3;

/// A channel's exposure: the density that becomes black, and the entries of the tone table for each unit above it.
struct Levels {
  float black = 0;
  float per_step = 0;
};

std::array<Levels, 3> levels_of(const Density& density) {
  const int width = density.request.width;
  const int height = density.request.height;
  const int side = std::min(width, height);
  const int rows = std::min(height, height * cells_across / side);
  const int columns = std::min(width, width * cells_across / side);
  std::vector<std::array<double, 4>> cells(static_cast<std::size_t>(rows) * columns);
  in_parallel(static_cast<std::size_t>(rows), [&](std::size_t row) {
    for (std::size_t y = row * height / rows; y < (row + 1) * height / rows; ++y) {
      for (std::size_t x = 0; x < static_cast<std::size_t>(width); ++x) {
        std::array<double, 4>& cell = cells[row * columns + x * columns / width];
        for (std::size_t channel = 0; channel < 3; ++channel)
          cell[channel] += density.values[3 * (y * width + x) + channel];
        ++cell[3];
      }
    }
  });
  std::array<Levels, 3> levels;
  for (std::size_t channel = 0; channel < 3; ++channel) {
    const auto power_mean = [&](double power) {
      const auto add = [&](double sum, const std::array<double, 4>& cell) {
        return sum + std::pow(cell[channel] / cell[3] + 1e-6, power);
      };
      return std::pow(std::accumulate(cells.begin(), cells.end(), 0.0, add) / static_cast<double>(cells.size()),
                      1 / power);
    };
    // Up close the densities lie on a high floor. Taking all of it away would leave mostly noise.
    const double bright = std::max(1.25 * power_mean(12), 0.01);
    const double black = 0.8 * power_mean(-8);
    levels[channel] = {static_cast<float>(black), static_cast<float>(tone_steps / tone_range / (bright - black))};
  }
  return levels;
}

/// The tone table: colours from the palette or, if the three channels differ, greys from which each takes its part.
std::vector<Linear> tones_of(const ColourMap& colour_map, bool coloured, bool is_matte) {
  std::vector<Linear> tones(tone_steps + 1);
  // Three channels use no palette, so nothing is clear.
  if (coloured && is_matte) return tones;
  for (int i = 0; i <= tone_steps; ++i) {
    // Nearly straight at first, as plain Buddhabrots are drawn, and then a shoulder in place of clipping.
    // The least limit fills the whole disc, so three channels need a deeper toe.
    const double level = std::tanh(1.15 * std::pow(tone_range * i / tone_steps, coloured ? 1.9 : 1.25));
    const double turns = colour_map.palette->exact.repeat() ? 0.5 : 1;
    tones[i] = coloured ? to_linear(Srgb{level, level, level})
                        : colour_map.palette->exact.at(colour_map.offset + level * turns * colour_map.pace) *
                              (is_matte ? 1 : std::min(1.0, 64 * level * level));
  }
  return tones;
}

}  // namespace

LinearImage tone_map(const ColourMap& colour_map, std::shared_ptr<const Density> density, bool is_matte) {
  const auto& limits = density->request.limits;
  const bool coloured = limits[0] != limits[1] || limits[1] != limits[2];
  const std::array<Levels, 3> levels = levels_of(*density);
  // A light filter, about as wide as a pixel, so that grains of noise slide from one to the next.
  const float side = colour_map.band_limit ? 0.2F : 0;
  const Size size{density->request.width, density->request.height};
  return [levels, side, density = std::move(density), tones = tones_of(colour_map, coloured, is_matte), size](
             const Rect& region, const BlockSink& sink) {
    for_each_block(region, [&](Block& block) {
      const Rect rect = block.rect;
      for (int y = 0; y < rect.height; ++y) {
        const auto row_at = [&](int row) {
          return &density->values[std::size_t{3} * size.width * std::clamp(rect.y + row, 0, size.height - 1)];
        };
        const std::array rows{row_at(y - 1), row_at(y), row_at(y + 1)};
        for (int channel = 0; channel < 3; ++channel) {
          const auto column = [&](int x) {
            const int i = 3 * std::clamp(rect.x + x, 0, size.width - 1) + channel;
            return rows[1][i] + side * (rows[0][i] + rows[2][i] - 2 * rows[1][i]);
          };
          constexpr std::array parts{&Linear::x, &Linear::y, &Linear::z};
          std::array near{0.0F, column(-1), column(0)};
          for (int x = 0; x < rect.width; ++x) {
            near = {near[1], near[2], column(x + 1)};
            const float value = near[1] + side * (near[0] + near[2] - 2 * near[1]);
            const float place =
                std::clamp((value - levels[channel].black) * levels[channel].per_step, 0.0F, tone_steps - 0.001F);
            const auto step = static_cast<std::size_t>(place);
            const double low = tones[step].*parts[channel];
            block.row(channel, y)[x] =
                static_cast<float>(low + (tones[step + 1].*parts[channel] - low) * (place - static_cast<float>(step)));
          }
        }
      }
      sink(block);
    });
  };
}

}  // namespace mandelreel
