#include <bit>
#include <random>

#include "render/camera/sphere_filter.h"
#include "render/resample/resample.h"
#include "support/support.h"

namespace mandelreel::testing {
namespace {

constexpr std::size_t window_side = 512;

/// The slow twin of resampling: every sample's green, weighted by the area that it shares with the footprint.
double area_average(const std::vector<float>& samples, Complex centre, double footprint) {
  const auto overlap = [&](double at, std::size_t sample) {
    const auto middle = static_cast<double>(sample);
    return std::max(0.0, std::min(at + footprint / 2, middle + 0.5) - std::max(at - footprint / 2, middle - 0.5)) /
           footprint;
  };
  double sum = 0;
  for (std::size_t y = 0; y < window_side; ++y) {
    for (std::size_t x = 0; overlap(centre.im, y) > 0 && x < window_side; ++x)
      sum += samples[4 * (y * window_side + x) + 1] * overlap(centre.re, x) * overlap(centre.im, y);
  }
  return sum;
}

/// The slow twin of the smooth filter.
double kernel_average(const std::vector<float>& samples, Complex centre, const FilterKernel& kernel) {
  const auto weight = [&](double at, std::size_t sample) {
    const double squared = std::min(1.0, std::pow((at - static_cast<double>(sample)) / kernel.radius, 2));
    return (1 - squared) * (1 - squared) * (1 - kernel.lobe * squared);
  };
  double sum = 0;
  double weights = 0;
  for (std::size_t y = 0; y < window_side; ++y) {
    for (auto x = static_cast<std::size_t>(centre.re - 8);
         weight(centre.im, y) != 0 && x < static_cast<std::size_t>(centre.re + 8); ++x) {
      sum += samples[4 * (y * window_side + x) + 1] * weight(centre.re, x) * weight(centre.im, y);
      weights += weight(centre.re, x) * weight(centre.im, y);
    }
  }
  return std::max(0.0, sum / weights);
}

TEST(Resample, AveragesByAreaOrByKernelAtAnyScaleAndAngle) {
  std::mt19937 random(5);
  std::vector<float> samples(4 * window_side * window_side);
  for (float& sample : samples) sample = static_cast<float>(random() % 1000) / 1000;
  std::vector<const float*> pieces;
  for (std::size_t i = 0; i < samples.size(); i += std::size_t{4} * tile_side) pieces.push_back(&samples[i]);
  const auto block = std::make_unique<Block>();
  block->rect = {0, 0, 21, 3};
  for_each_target([&] {
    for (const auto& [scale, smooth] : {std::pair{0.6, false},
                                        {1.0, false},
                                        {1.37, false},
                                        {2.0, false},
                                        {2.9, false},
                                        {6.8, false},
                                        {1.0, true},
                                        {1.37, true},
                                        {2.0, true},
                                        {2.9, true},
                                        {6.8, true}}) {
      for (const double angle : {0.0, 180.0, 90.0, 33.0}) {
        const GridMap map{{180.3, 39.1}, turn(angle) * scale, turn(angle - 90) * scale, smooth};
        const auto slowly = [&](Complex centre) {
          return map.smooth ? kernel_average(samples, centre, map.kernel())
                            : area_average(samples, centre, map.footprint());
        };
        const auto expect_averages = [&] {
          for (int y = 0; y < block->rect.height; ++y) {
            for (int x = 0; x < block->rect.width; ++x)
              ASSERT_NEAR(block->row(1, y)[x], slowly(map.at(x + 0.5, y + 0.5)), 1e-4)
                  << abs(map.right) << " at " << angle;
          }
        };
        resample_turned(SampleWindow<float>{samples.data(), 4 * window_side}, map, *block);
        expect_averages();
        if (map.right.im != 0) continue;
        block->values.fill(0);
        resample_upright(SampleRows<float>{pieces, window_side / tile_side, false}, map, *block);
        expect_averages();
      }
    }
  });
}

TEST(Resample, GivesTheSameBakedColoursUprightAsAtAnyAngle) {
  std::mt19937 random(6);
  // Halves from 1/8 to 1.
  std::vector<Half> samples(4 * window_side * window_side);
  for (Half& sample : samples) sample = std::bit_cast<Half>(static_cast<std::uint16_t>(0x3000 + random() % 0xc00));
  std::vector<const Half*> pieces;
  for (std::size_t i = 0; i < samples.size(); i += std::size_t{4} * tile_side) pieces.push_back(&samples[i]);
  const auto upright = std::make_unique<Block>();
  const auto turned = std::make_unique<Block>();
  upright->rect = turned->rect = {0, 0, Block::width, 5};
  for_each_target([&] {
    for (const double scale : {0.6, 1.0, 1.37, 2.4, 3.7}) {
      const GridMap map{{9.3, 39.1}, {scale, 0}, {0, -scale}};
      resample_upright(SampleRows<Half>{pieces, window_side / tile_side, false}, map, 0.9F, *upright);
      resample_turned(SampleWindow<Half>{samples.data(), 4 * window_side}, map, 0.9F, *turned);
      for (int i = 0; i < 3 * Block::width * upright->rect.height; ++i)
        ASSERT_NEAR(upright->values[i], turned->values[i], 1e-5) << scale;
    }
  });
}

// A pixel within one tile takes a quicker path than one that spans two. The samples repeat, so moving the picture by
// their period changes only which pixels those are.
TEST(Resample, ASpheresPixelIsTheSameInOneTileAsAcrossTwo) {
  constexpr int period = 4;
  constexpr std::int64_t tiles_across = 8;
  std::mt19937 random(6);
  std::vector<std::uint16_t> pattern(std::size_t{4} * period * period);
  // These are the half-floats from 1/8 to 1.
  for (std::uint16_t& bits : pattern) bits = static_cast<std::uint16_t>(0x3000 + random() % 0xc00);
  std::vector<Half> samples(std::size_t{4} * tile_side * tile_side);
  for (int i = 0; i < 4 * tile_side * tile_side; ++i) {
    const int x = i / 4 % tile_side;
    const int y = i / 4 / tile_side;
    samples[4 * tile_index(x, y) + i % 4] =
        std::bit_cast<Half>(pattern[4 * (y % period * period + x % period) + i % 4]);
  }
  TileView tile;
  tile.baked = samples.data();
  const std::array views{TileViews{{0, 0, tiles_across, tiles_across}, std::vector(tiles_across * tiles_across, tile)}};
  const auto drawn = [&](double origin, double footprint, bool smooth) {
    const std::array rings{Ring{{nullptr, {{origin, origin}, {150, 20}, {-20, 150}, smooth}}, 0, 10, footprint, 4}};
    auto block = std::make_unique<Block>();
    block->rect = {192, 112, Block::width, Block::height};
    filter_sphere(rings, views, {512, 256}, *block);
    return block;
  };
  for_each_target([&] {
    for (const bool smooth : {false, true}) {
      for (const double footprint : {0.8, 1.5, 2.4}) {
        const auto first = drawn(250.3, footprint, smooth);
        const auto moved = drawn(250.3 + 2 * period, footprint, smooth);
        for (std::size_t i = 0; i < first->values.size(); ++i)
          ASSERT_NEAR(first->values[i], moved->values[i], 1e-5) << i;
        EXPECT_GT(first->values.front(), 0.1);
      }
    }
  });
}

}  // namespace
}  // namespace mandelreel::testing
