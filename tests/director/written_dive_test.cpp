#include <fmt/format.h>

#include "support/program.h"
#include "support/support.h"
#include "support/test_film.h"

namespace mandelreel::testing {

namespace {

using WrittenDives = InFolder;

TEST_F(WrittenDives, EndOnDetail) {
  for (const char* formula : {"nova", "newton", "'z^3 - z + c'"}) {
    ASSERT_EQ(shell(fmt::format("mandelreel new --dive 1e18 --formula {} -o a.yaml --force", formula)).status, 0)
        << formula;
    TestFilm film(read_file("a.yaml"), {.counts_only = true});
    EXPECT_NEAR(log2(film.plan.shot().keyframes.back().view.zoom), 18 * std::log2(10), 0.1);
    const std::vector<double> counts = film.counts(999, {32, 18});
    EXPECT_GT(std::ranges::max(counts) - std::ranges::min(counts), 5) << formula;
  }
}

}  // namespace

}  // namespace mandelreel::testing
