#include <fmt/format.h>

#include <random>

#include "support/support.h"
#include "support/test_film.h"

namespace mandelreel::testing {
namespace {

using Cache = InFolder;

TEST_F(Cache, ServesANewPaletteWithoutIterating) {
  const auto text = [](const char* palette) {
    return dive_text(
        fmt::format("video: {{size: 96x54, fps: 4}}\ncolouring: {{palette: {}, method: stripes}}", palette), 1, "1e11",
        "8e11");
  };
  DiskCache disk("cache", ample);
  TestFilm(text("ember"), {}, ample, &disk).all();
  TestFilm again(text("ice"), {}, ample, &disk);
  const Picture expected = TestFilm(text("ice")).frame(3);
  EXPECT_TRUE(same_pixels(again.all()[3], expected));
  EXPECT_EQ(again.tiles.work().effort.samples, 0);

  for (const auto& entry : std::filesystem::recursive_directory_iterator("cache")) {
    if (!entry.is_regular_file()) continue;
    std::string bytes = read_file(entry.path());
    bytes[bytes.size() / 2] ^= 1;
    write_file(entry.path(), bytes);
  }
  EXPECT_TRUE(same_pixels(TestFilm(text("ice"), {}, ample, &disk).frame(3), expected));
}

TEST_F(Cache, ServesAnyLookWhoseChannelsItHolds) {
  const auto iterated = [](const char* look) {
    DiskCache disk("cache", ample);
    TestFilm set(
        dive_text(fmt::format("video: {{size: 64x36, fps: 2}}\ncolouring: {{look: {}}}", look), 1, "1e11", "2e11"), {},
        ample, &disk);
    set.all();
    return set.tiles.work().effort.samples;
  };
  EXPECT_GT(iterated("silk"), 0);
  EXPECT_EQ(iterated("ink"), 0);
  EXPECT_EQ(iterated("classic"), 0);
  EXPECT_GT(iterated("embers"), 0);
}

TEST_F(Cache, KeepsWhyAnOrbitEndedAndFollowsOneThatTheFirstReleaseGaveUp) {
  DiskCache disk("cache", ample);
  const ReferenceKey slow({}, {point("0.250000000008", "0"), FloatExp(1e-30), 100'000'000, true}, {});
  Orbit cut = critical_orbit({}, {slow.bounds.centre, slow.bounds.radius, 1U << 20}, {});
  disk.save(1, cut);
  EXPECT_EQ(disk.load_orbit(1).value_or(Orbit{}).end, Orbit::End::limit);

  cut.end = Orbit::End::unknown;
  disk.save(slow.id, cut);
  const auto followed = ReferenceCache(&disk).get(slow, {});
  EXPECT_EQ(followed->as<AnalyticReference>().critical.orbit().end, Orbit::End::complete);
  EXPECT_NEAR(static_cast<double>(followed->as<AnalyticReference>().critical.orbit().last()),
              std::numbers::pi / std::sqrt(8e-12), 20);
}

TEST_F(Cache, StaysWithinItsLimit) {
  DiskCache disk("cache", 300'000);
  TestFilm(dive_text("video: {size: 160x90, fps: 4}", 1), {}, ample, &disk).all();
  std::uintmax_t bytes = 0;
  for (const auto& entry : std::filesystem::recursive_directory_iterator("cache"))
    bytes += entry.is_regular_file() ? entry.file_size() : 0;
  EXPECT_THAT(bytes, ::testing::AllOf(::testing::Gt(100'000), ::testing::Le(300'000)));
}

TEST_F(Cache, StaysWithinItsLimitWhenShared) {
  std::array<DiskCache, 3> disks{{{"cache", 300'000}, {"cache", 300'000}, {"cache", 300'000}}};
  std::mt19937 random(2);
  Samples samples(basic_channels);
  samples.clear();
  for (double& count : samples.count) count = static_cast<double>(random());
  for (std::uint64_t key = 0; key < 60; ++key) {
    disks[key % 3].save(key, samples);
    std::uintmax_t bytes = 0;
    for (const auto& entry : std::filesystem::recursive_directory_iterator("cache"))
      bytes += entry.is_regular_file() ? entry.file_size() : 0;
    ASSERT_LE(bytes, 300'000);
    ASSERT_TRUE(disks[0].load(key, samples));
  }
}

TEST_F(Cache, KeepsWhatIsThereWhenNoLimitIsGiven) {
  std::filesystem::create_directories("cache/mandelreel-1/00");
  write_file("cache/mandelreel-1/00/0.zst", "");
  // It takes no room on the disk.
  std::filesystem::resize_file("cache/mandelreel-1/00/0.zst", 2 * DiskCache::usual_limit);
  const DiskCache forgotten("cache", std::nullopt);
  EXPECT_EQ(listing("cache/mandelreel-1/00").size(), 1);
  const DiskCache lowered("cache", ample);
  EXPECT_EQ(listing("cache/mandelreel-1/00").size(), 0);
}

TEST_F(Cache, ServesReliefThoughItWasFilledWithout) {
  DiskCache disk("cache", ample);
  TestFilm(dive_text("video: {size: 96x54}\ncolouring: {relief: 0}", 1), {}, ample, &disk).frame(9);
  TestFilm again(dive_text("video: {size: 96x54}", 1), {}, ample, &disk);
  EXPECT_TRUE(same_pixels(again.frame(9), TestFilm(dive_text("video: {size: 96x54}", 1)).frame(9)));
  EXPECT_EQ(again.tiles.work().effort.samples, 0);
}

}  // namespace
}  // namespace mandelreel::testing
