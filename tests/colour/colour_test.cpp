#include <random>

#include "colour/palette/builtin_palettes.h"
#include "colour/shading/light_map.h"
#include "support/support.h"

namespace mandelreel::testing {
namespace {

double gap(Linear a, Linear b) { return std::max({std::abs(a.x - b.x), std::abs(a.y - b.y), std::abs(a.z - b.z)}); }
double chroma_of(Linear colour) { return std::hypot(to_oklab(colour).y, to_oklab(colour).z); }
Linear colour_at(const Colours& colours, std::size_t i) { return {colours[0][i], colours[1][i], colours[2][i]}; }

Material colour_with(const Palette& palette, double cycle) {
  return {
      {{.palette = std::make_shared<const PaletteTables>(PaletteFade(palette, palette, 0)), .per_count = 1 / cycle}}};
}

/// Counts that rise by `slope` a sample along each row, with the distance that goes with that.
std::unique_ptr<Samples> ramp(double first, double slope) {
  auto samples = std::make_unique<Samples>(basic_channels);
  for (std::size_t i = 0; i < tile_area; ++i) samples->count[i] = first + slope * static_cast<double>(i % tile_side);
  samples->distance.fill(static_cast<float>(std::numbers::log2e / slope));
  return samples;
}

TEST(Colour, ReadsHexNamesAndTriples) {
  for (const char* text : {"#ff8000", "#FF8000", "rgb(255, 128, 0)"})
    EXPECT_EQ(parse_colour(text), srgb_bytes(255, 128, 0));
  EXPECT_EQ(parse_colour("#f80"), srgb_bytes(255, 136, 0));
  EXPECT_EQ(parse_colour("Dark Blue"), srgb_bytes(0, 0, 139));
  EXPECT_EQ(parse_colour("green"), srgb_bytes(0, 128, 0));
  for (const char* text : {"", "#12", "#ggg", "blurple", "rgb(1,2,300)"}) EXPECT_FALSE(parse_colour(text)) << text;
}

TEST(Colour, SurvivesOklab) {
  EXPECT_NEAR(to_oklab({1, 1, 1}).x, 1, 1e-6);
  for (const Linear colour : {Linear{1, 0, 0}, Linear{0.2, 0.5, 0.9}})
    EXPECT_LT(gap(to_linear(to_oklab(colour)), colour), 1e-6);
}

TEST(Palette, WrapsStepsOrRunsOnce) {
  Palette palette = Palette::evenly({{0, 0, 0}, {1, 1, 1}}, Blend::rgb);
  EXPECT_NEAR(to_srgb(palette.at(-0.25)).x, 0.5, 1e-12);
  palette.repeat = false;
  EXPECT_NEAR(to_srgb(palette.at(0.25)).x, 0.25, 1e-12);
  EXPECT_NEAR(palette.at(7).x, 1, 1e-12);
  palette.blend = Blend::step;
  EXPECT_EQ(palette.at(0.49).x, 0);
  EXPECT_NEAR(palette.at(0.5).x, 1, 1e-12);
}

TEST(Palette, BuiltInsRunFromDarkToLight) {
  EXPECT_GE(builtin_palettes().size(), 12);
  for (const BuiltinPalette& builtin : builtin_palettes()) {
    std::vector<double> lightness;
    for (const Stop& stop : builtin.palette().stops) lightness.push_back(to_oklab(to_linear(stop.colour)).x);
    EXPECT_GT(std::ranges::max(lightness) - std::ranges::min(lightness), 0.6) << builtin.name;
  }
  for (const char* name : {"ember", "ICE", "gray", "harbour"}) EXPECT_NE(find_builtin_palette(name), nullptr);
}

TEST(Palette, FadesBetweenOppositeHuesWithoutGoingGrey) {
  const Palette orange = Palette::evenly({srgb_bytes(240, 140, 20)});
  const Palette blue = Palette::evenly({srgb_bytes(30, 130, 240)});
  for (const double share : {0.25, 0.5, 0.75}) EXPECT_GT(chroma_of(PaletteFade(orange, blue, share).at(0)), 0.1);
  EXPECT_LT(gap(PaletteFade(orange, blue, 1e-4).at(0), orange.at(0)), 1e-3);
}

TEST(Material, MatchesTheExactPaletteWhereItChangesSlowly) {
  const Palette palette = find_builtin_palette("ember")->palette();
  const auto samples = ramp(3e9, 0.05);
  const auto colours = std::make_unique<Colours>();
  for_each_target([&] {
    apply_material(colour_with(palette, 100), *samples, {}, *colours);
    for (std::size_t i = 0; i < tile_side; ++i)
      EXPECT_LT(gap(colour_at(*colours, i), palette.at(samples->count[i] / 100)), 2e-3);
  });
}

TEST(Material, MatchesAGaussianAverageWhereItChangesQuickly) {
  const Palette palette = find_builtin_palette("ember")->palette();
  const auto colours = std::make_unique<Colours>();
  for (const double slope : {3.0, 20.0, 60.0, 5000.0}) {
    const auto samples = ramp(17, slope);
    Linear sum;
    double weights = 0;
    for (int i = -3000; i <= 3000; ++i) {
      const double weight = std::exp(-i * i / 2e6);
      sum = sum + palette.at((samples->count[9] + 0.4 * slope * i / 1000) / 100) * weight;
      weights += weight;
    }
    for_each_target([&] {
      apply_material(colour_with(palette, 100), *samples, {}, *colours);
      // The table's blurs are a third of an octave apart, so a width may be 15% off. That changes the amplitude of a
      // blurred wave by up to 2 / e × ln 1.15, or a tenth, and this palette's amplitude is just under 0.5.
      EXPECT_LT(gap(colour_at(*colours, 9), sum * (1 / weights)), 0.05) << slope;
    });
  }
}

TEST(Material, BlursByTheCountsTrueSlopeForEveryPower) {
  const auto colours = std::make_unique<Colours>();
  Material material = colour_with(find_builtin_palette("ember")->palette(), 100);
  constexpr double slope = 20;
  const auto samples = ramp(17, slope);
  apply_material(material, *samples, {}, *colours);
  const Linear quadratic = colour_at(*colours, 9);
  for (material.base.power = 3; material.base.power <= 8; ++material.base.power) {
    samples->distance.fill(static_cast<float>(1 / (slope * std::log(material.base.power))));
    apply_material(material, *samples, {}, *colours);
    EXPECT_LT(gap(colour_at(*colours, 9), quadratic), 1e-3) << material.base.power;
  }
}

TEST(Transfer, RisesAndGivesEveryViewAShareOfThePalette) {
  std::mt19937 random(3);
  std::vector<std::vector<double>> views;
  for (const auto& [least, spread] : {std::pair{5.0, 20.0}, {900.0, 40.0}, {2e6, 3e4}}) {
    std::vector<double>& counts = views.emplace_back();
    for (int i = 0; i < 1000; ++i) counts.push_back(least + std::exponential_distribution<double>(1 / spread)(random));
    std::ranges::sort(counts);
  }
  const Transfer transfer(views);
  for (std::vector<double>& counts : views) {
    EXPECT_THAT(transfer.at(counts[950]) - transfer.at(counts[10]),
                ::testing::AllOf(::testing::Gt(0.6), ::testing::Lt(2)));
    counts.insert(counts.end(), {1e12, HUGE_VAL});
    std::vector<double> turns(counts.size());
    std::vector<float> rates(counts.size());
    transfer.evaluate(counts, turns, rates);
    EXPECT_TRUE(std::ranges::is_sorted(turns));
    std::ranges::shuffle(counts.begin(), counts.end() - 1, random);
    for_each_target([&] {
      transfer.evaluate(counts, turns, rates);
      for (std::size_t i = 0; i + 1 < counts.size(); ++i) ASSERT_EQ(turns[i], transfer.at(counts[i]));
    });
  }
}

TEST(LightMap, InksTheBoundaryLightsSlopesAndLeavesTheInterior) {
  const auto samples = std::make_unique<Samples>(basic_channels);
  samples->clear();
  std::ranges::copy(std::array{0.1F, 20.0F, 20.0F}, samples->distance.data());
  std::ranges::copy(std::array{0.0F, 1.0F, -1.0F}, samples->slope_x.data());
  for_each_target([&] {
    const LightMap light_map({0.5, 0.5, 0, {1, 0}, 1e-3F, 1e-3F}, *samples);
    const auto lit = [&](std::size_t i) {
      return 0.4F * static_cast<float>(light_map.words[i] >> 16U) * LightMap::gain_unit +
             static_cast<float>(light_map.words[i] & 0xffffU) * LightMap::sheen_unit;
    };
    EXPECT_LT(lit(0), 0.15);
    EXPECT_GT(lit(1), 0.5);
    EXPECT_LT(lit(2), 0.3);
    EXPECT_EQ(lit(3), 0.4F);
    const LightMap glossy({0, 0, 1, {1, 0}, 1e-3F, 1e-3F}, *samples);
    EXPECT_GT(static_cast<float>(glossy.words[1] & 0xffffU) * LightMap::sheen_unit, 0.4);
    for (const std::size_t unlit : {2, 3}) EXPECT_EQ(glossy.words[unlit], LightMap::none().words[0]);
  });
}

}  // namespace
}  // namespace mandelreel::testing
