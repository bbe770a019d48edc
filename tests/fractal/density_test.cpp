#include "fractal/buddhabrot/density.h"

#include <numeric>

#include "base/threads/parallel.h"
#include "support/plain_buddhabrot.h"
#include "support/support.h"
#include "support/test_film.h"

namespace mandelreel::testing {
namespace {

double mean_of(const std::vector<float>& values) {
  return std::accumulate(values.begin(), values.end(), 0.0) / static_cast<double>(values.size());
}

TEST(Buddhabrot, MatchesItsTwin) {
  for (DensityRequest request :
       {upright_view({-0.4, 0.1}, 1.8, 3, {300, 40, 8}, 3e5), upright_view({-0.1, 0.7}, 7, 2, {20, 200, 200}, 3e5)}) {
    request.to_plane = Matrix::of(turn(25)) * request.to_plane;
    const std::vector<float> plain = plain_density(request, 4'000'000);
    for_each_target([&] {
      const Density density(request, {});
      for (std::size_t i = 0; i < plain.size(); ++i) EXPECT_NEAR(density.values[i] / plain[i], 1, 0.025) << i;
    });
  }
}

// Which cells are kept moves one estimate by a tenth, so it is their means that must agree.
TEST(Buddhabrot, ACloseViewIsAPieceOfAWiderOne) {
  DensityRequest wide = upright_view({-0.16, 0.66}, 1000.0 / 9, 9, {150, 150, 150}, 3e5);
  DensityRequest close = upright_view({-0.16, 0.66}, 1000, 4, {150, 150, 150}, 2e4);
  double floatexp_sum = 0;
  double close_sum = 0;
  for (; wide.seed < 32; close.seed = ++wide.seed) {
    floatexp_sum += Density(wide, {}).values[std::size_t{3} * 40];
    close_sum += mean_of(Density(close, {}).values);
  }
  EXPECT_NEAR(close_sum / floatexp_sum, 1, 0.05);
}

TEST(Buddhabrot, IsEmptyWhereNoOrbitGoes) {
  EXPECT_EQ(mean_of(Density(upright_view({3, 0}, 10, 4, {50, 50, 50}, 1e5), {}).values), 0);
}

TEST(Buddhabrot, FilmsDependOnNeitherThreadsNorTheStartAndDoNotBoil) {
  const std::string text =
      "video: {size: 96x64, fps: 4, quality: draft}\nfractal: {formula: buddhabrot, iterations: 200}\ncolouring: "
      "{palette: ember}\n"
      "keyframes: [{centre: [-0.1, 0.7], zoom: 8, ease: linear}, {time: 1, zoom: 8.01}]";
  const std::vector<Picture> frames = TestFilm(text).all();
  with_threads(3, [&] { EXPECT_TRUE(same_pixels(TestFilm(text).frame(2), frames[2])); });
  EXPECT_GT(psnr(frames[1], frames[2]), 40);
  EXPECT_LT(psnr(frames[1], Picture({96, 64}, 8)), 15);
}

TEST(Buddhabrot, RefusesWhatMeansNothingForIt) {
  const auto refusal = [](const std::string& rest) {
    return refusal_of([&] { film_of("fractal: {formula: buddhabrot}\n" + rest); });
  };
  EXPECT_THAT(refusal("keyframes: [{relief: 1}]"), HasSubstr(":2:14: 'relief' means nothing"));
  EXPECT_THAT(refusal("keyframes: [{constant: [0.3, 0]}]"), HasSubstr("'constant' means nothing"));
  EXPECT_THAT(refusal("keyframes: [{palette: ice}]"), HasSubstr("three limits"));
  EXPECT_THAT(refusal("keyframes: [{zoom: 2e4}]"), HasSubstr("at most 1e4"));
  EXPECT_THAT(refusal_of([] { film_of("fractal: {iterations: [9, 8, 7]}\nkeyframes: [{}]"); }),
              HasSubstr("only the Buddhabrot"));
}

}  // namespace
}  // namespace mandelreel::testing
