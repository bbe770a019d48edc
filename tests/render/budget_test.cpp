#include "render/output/memory_budget.h"
#include "support/support.h"

namespace mandelreel::testing {
namespace {

MemoryBudget budget_for(const char* size, int threads, std::optional<std::size_t> limit = std::nullopt) {
  const Film scene = film_of(std::string("keyframes: [{}]\nvideo: {size: ") + size + '}');
  return {scene, scene.channels(), PixelFormat::yuv420, h264_cost, threads, limit};
}

TEST(MemoryBudget, StaysWithinAQuarterMoreThanReleaseOneTook) {
  for (const auto& [size, gibibytes] : {std::pair{"1080p", 1.04}, {"4k", 3.4}}) {
    const MemoryBudget budget = budget_for(size, 2);
    EXPECT_LT(static_cast<double>(budget.fixed + budget.tiles), 1.25 * gibibytes * (1 << 30));
    EXPECT_GT(budget.tiles, budget.working);
  }
}

TEST(MemoryBudget, AddsEncodersForManyCoresWhileMemoryAllows) {
  EXPECT_EQ(budget_for("1080p", 10).encoder_threads.segment_frames, 0);
  const EncoderThreads many = budget_for("1080p", 64).encoder_threads;
  EXPECT_GE(many.encoders, 4);
  EXPECT_EQ(many.threads, h264_cost.useful_threads);
  for (const std::size_t mebibytes : {700, 1100, 2000, 8000}) {
    const MemoryBudget budget = budget_for("1080p", 64, mebibytes << 20);
    EXPECT_LE(budget.fixed + budget.tiles, mebibytes << 20);
    EXPECT_EQ(budget.encoder_threads.encoders > 1, mebibytes >= 2000);
  }
  EXPECT_THAT(refusal_of([] { budget_for("1080p", 2, 200 << 20); }), HasSubstr("raise --memory"));
}

}  // namespace
}  // namespace mandelreel::testing
