#include <bit>
#include <set>

#include <fmt/format.h>

#include "director/route/route_search.h"
#include "render/tiles/turned_tiles.h"
#include "support/support.h"
#include "support/test_film.h"

namespace mandelreel::testing {

namespace {

using Symmetric = InFolder;

/// A short dive, a share of the way in doublings from the last Julia set of a route to the copy at its centre.
std::string dive_towards_copy(double share, std::string_view colouring = "") {
  static const std::vector<Waypoint> found =
      find_route({parse_route("needle,minibrot,seahorses,julia,line:5,minibrot"), 1, std::nullopt, {}}, {})
          .value()
          .waypoints;
  const double depth = std::lerp(found[found.size() - 2].depth(), found.back().depth(), share);
  return fmt::format(
      "video: {{size: 256x144, fps: 4}}\ncolouring: {{{}}}\nkeyframes:\n  - {{centre: {}, zoom: {}, ease: linear}}\n  "
      "- {{time: 2, zoom: {}}}",
      colouring, point_text(found.back().centre), zoom_text(floatexp_exp2(depth)), zoom_text(floatexp_exp2(depth + 2)));
}

TEST_F(Symmetric, TilesAreThoseThatIteratingGives) {
  std::set<int> turns_seen;
  for (const double share : {-0.45, -0.33, -0.2, -0.14, -0.08, 0.0, 0.1, 0.3}) {
    TestFilm film(dive_towards_copy(share, "dust: keep"), {.symmetry = true});
    const TileNeeds needs = film.film.frame(3).tiles();
    const TileSet tiles = film.tiles.claim(needs);
    tiles.compute({});
    const Grid& grid = *needs.layers.front().grid;
    for (const TileKey& key : needs.layers.front().keys) {
      const std::optional<TileTurn> turn = turn_for(grid, key);
      if (!turn) continue;
      turns_seen.insert(turn->quarters);
      Samples iterated(grid.channels);
      iterate(grid.lattice, film.references.get(*grid.reference_key, {}).get(), {key.x * tile_side, key.y * tile_side},
              iterated);
      const Samples& turned = tiles.samples(0, key.x, key.y);
      for (std::size_t i = 0; i < tile_area; ++i) {
        if (iterated.distance[i] < 0.05F || std::isinf(iterated.count[i])) continue;
        // The count changes by 1.44 / distance over a sample, and each of the two may be a thousandth of a sample out.
        // One that came from a coarser grid of the chain is as precise as that grid's samples.
        const int coarser = 1 << std::min(std::countr_zero(i % tile_side | i / tile_side), 3);
        ASSERT_NEAR(turned.count[i], iterated.count[i], 0.0015 * (1 + coarser) / iterated.distance[i] + 1e-6) << share;
        ASSERT_GT(turned.slope_x[i] * iterated.slope_x[i] + turned.slope_y[i] * iterated.slope_y[i], 0.99) << share;
      }
    }
  }
  EXPECT_EQ(turns_seen, (std::set{1, 2}));
}

TEST_F(Symmetric, FilmsIterateLessAndDependOnTheSceneAlone) {
  const std::string text = dive_towards_copy(0);
  TestFilm plain(text);
  TestFilm symmetric(text, {.symmetry = true});
  const std::vector<Picture> frames = symmetric.all();
  EXPECT_GT(psnr(shrunk(frames[5], 4), shrunk(plain.all()[5], 4)), 35);
  EXPECT_LT(symmetric.tiles.work().effort.samples, plain.tiles.work().effort.samples * 9 / 10);
  EXPECT_TRUE(same_pixels(TestFilm(text, {.symmetry = true}, 1 << 20).frame(5), frames[5]));
}

}  // namespace

}  // namespace mandelreel::testing
