#include <fmt/format.h>

#include <set>

#include "director/common/quick_coarse_view.h"
#include "director/compose/landmark_colours.h"
#include "director/route/distinct_landmarks.h"
#include "director/route/passed_landmarks.h"
#include "director/route/route_search.h"
#include "fractal/formula/named_steps.h"
#include "io/ffmpeg/av.h"
#include "jobs/export/join.h"
#include "jobs/export/render_job.h"
#include "mandelreel/mandelreel.h"
#include "scene/format/palette_value.h"
#include "support/dives.h"
#include "support/program.h"
#include "support/support.h"
#include "support/test_film.h"

namespace mandelreel::testing {

namespace {

using Routes = InFolder;

std::vector<Waypoint> along(const std::string& route, int power = 2, std::uint64_t seed = 1) {
  return find_route({parse_route(route), seed, std::nullopt, {power}}, {}).value().waypoints;
}

std::string kinds_of(const auto& landmarks) {
  std::string kinds;
  for (const auto& each : landmarks) kinds += fmt::format("{} ", landmark_name(each.landmark));
  return kinds;
}

TEST_F(Routes, VisitWhatTheyNameAndEachMorphDoublesTheFigureBefore) {
  for (const char* shape : {"tree", "line", "evolution", "cross", "curve", "morph"}) {
    const std::vector<Waypoint> found = along(fmt::format("needle,minibrot,elephants,julia,{}:3,minibrot", shape));
    ASSERT_EQ(kinds_of(found), "minibrot julia morph morph morph minibrot ");
    for (std::size_t i = 2; i < 5; ++i) {
      const Nucleus nucleus = find_nucleus(found[i].centre, found[i].height * 1e-4, 2, 1'000'000, {}).value();
      EXPECT_EQ(nucleus.period, found[i].period);
      EXPECT_LT(abs(found[i].centre - found[i - 1].centre), found[i - 1].height);
      // At offset u lies what lay at u² / size.
      EXPECT_NEAR(2 * log2(found[i].height) - log2(abs(nucleus.size)), log2(found[i - 1].height), 3) << shape << i;
    }
  }
}

TEST_F(Routes, CentreEachFigureAndFrameEachCopy) {
  for (const int power : {2, 3}) {
    for (const Waypoint& waypoint : along("antenna,minibrot,seahorses,julia,tree:2,minibrot", power)) {
      const auto coarse = [&](Complex offset, double height) {
        return quick_coarse_view({waypoint.centre + waypoint.height * offset, FloatExp(4 / height) / waypoint.height},
                                 {24, 24}, {}, {Power{power}});
      };
      if (waypoint.landmark == Landmark::minibrot) {
        EXPECT_NEAR(coarse({}, 1).inside, 0.12, 0.05) << power;
        continue;
      }
      // The least count is a smooth function of the place, which a figure's symmetry must keep.
      const auto least_at = [&](double degrees) { return coarse(turn(degrees) * 0.5, 1e-3).quantile(0); };
      const double across = waypoint.direction + 180.0 / power;
      EXPECT_NEAR(least_at(across), least_at(across + 360.0 / power), 0.005 * least_at(across)) << power;
      EXPECT_GT(coarse({}, 0.3).quantile(0.5), least_at(across)) << power;
    }
  }
}

TEST_F(Routes, GoToEveryRegionAndTakeAnyOrderThatMakesSense) {
  for (const auto& [region, re, im] : {std::tuple{"seahorses", -0.75, 0.15},
                                       {"elephants", 0.32, 0.05},
                                       {"sceptres", -1.25, 0.07},
                                       {"triple-spirals", -0.08, 0.65},
                                       {"antenna", -0.15, 0.95}}) {
    const Complex end = along(std::string(region) + ",minibrot").back().centre.narrow();
    EXPECT_LT(abs(Complex{end.re, std::abs(end.im)} - Complex{re, im}), 0.2) << region;
  }
  EXPECT_LT(along("needle,minibrot").back().centre.narrow().re, -1.42);
  EXPECT_EQ(kinds_of(along("line:1")), "julia morph ");
  EXPECT_EQ(kinds_of(along("seahorses,spiral")), "spiral ");
  EXPECT_EQ(kinds_of(along("seahorses")), "none ");
  EXPECT_EQ(kinds_of(along("needle,minibrot,minibrot")), "minibrot minibrot ");
}

TEST_F(Routes, PanPullBackAndStopAtRings) {
  const std::vector<Waypoint> found =
      along("seahorses,pan,minibrot,elephants,julia,pull-back,pan,line:1,ring,minibrot");
  ASSERT_EQ(kinds_of(found), "none pan minibrot none julia none pan morph ring minibrot ");
  for (const std::size_t end : {1, 6}) {
    EXPECT_NEAR((abs(found[end].centre - found[end - 1].centre) / found[end - 1].height).narrow(), 2.2, 1e-6);
    EXPECT_EQ(found[end].centre, found[end + 1].centre);
    EXPECT_GT(found[end - 1].depth(), end > 1 ? found[end - 2].depth() : 0);
  }
  EXPECT_GT(found[3].depth(), found[4].depth() + 2);
  // A figure is doubled again half way to its minibrot.
  EXPECT_NEAR(found[8].depth(), std::midpoint(found[7].depth(), found[9].depth()), 2);
  EXPECT_THAT(refusal_of([] { along("needle,minibrot,ring"); }), HasSubstr("step 3, ring, cannot be taken"));
  EXPECT_THAT(refusal_of([] { along("seahorses,pan"); }), HasSubstr("step 2, pan, cannot be taken"));
  EXPECT_THAT(refusal_of([] { along("seahorses,pull-back"); }), HasSubstr("needs a landmark"));
}

TEST_F(Routes, ThatAreImportedDoNotStopTwiceAtTheSameFigure) {
  const std::vector<Waypoint> line = along("needle,minibrot,elephants,julia,line:5,minibrot");
  const std::vector<Waypoint> kept = distinct_landmarks(line, 2, {});
  EXPECT_LT(kept.size(), line.size());
  EXPECT_THAT(kinds_of(kept), ::testing::MatchesRegex("minibrot julia (morph )+minibrot "));
}

TEST_F(Routes, SettleForLessWhereTheSearchIsCostly) {
  SearchBudget budget(1000);
  EXPECT_THROW(walk_route(parse_route("seahorses,minibrot,elephants,julia"), {}, Chance(1), budget, {}), MoveFailed);
  EXPECT_GT(budget.left(), -5000);
  const Film valley = film_of(compose({.zoom = "1e20", .near = "0.2525,0.00022", .seed = "2"}));
  EXPECT_NEAR(log2(valley.all_keyframes().back().view.zoom) / std::log2(10.0), 20, 2);
}

TEST(Outline, TellsAStickFromACrossAndACurve) {
  const auto outline_of = [](const auto& at) {
    std::vector<Complex> squares;
    for (int i = 1; i <= 400; ++i) squares.push_back(at(i / 400.0, i) * at(i / 400.0, i));
    return Outline::of_roots(squares, 2);
  };
  const Outline stick = outline_of([](double radius, int /*i*/) { return turn(5) * radius; });
  const Outline cross = outline_of([](double radius, int i) { return turn(5 + 90 * i) * radius; });
  const Outline curve = outline_of([](double radius, int /*i*/) { return turn(90 * radius) * radius; });
  EXPECT_NEAR(stick.distance_to(outline_of([](double radius, int /*i*/) { return turn(73) * (9 * radius); })), 0, 1e-9);
  EXPECT_NEAR(stick.arms[2][0], 1, 1e-9);
  EXPECT_NEAR(cross.arms[2][0], 0, 1e-9);
  EXPECT_NEAR(cross.arms[2][1], 1, 1e-9);
  EXPECT_NEAR(stick.bend, 0, 1e-9);
  EXPECT_GT(curve.bend, 2);
}

TEST_F(Routes, ThatAreImpossibleAreRefusedWithTheStep) {
  EXPECT_THAT(refusal_of([] { along("needle,seahorses"); }),
              HasSubstr("step 2, seahorses, cannot be taken: the dive is already in a region"));
  EXPECT_THAT(refusal_of([] { along("needle,julia,elephants"); }), HasSubstr("step 3, elephants"));
  EXPECT_THAT(shell("mandelreel new --route needle,tre:3").errors, HasSubstr("did you mean"));
  EXPECT_THAT(shell("mandelreel new --route needle,julia,tree:5 --dive 1e10").errors,
              HasSubstr("cannot end at the zoom"));
  EXPECT_THAT(shell("mandelreel new --route julia --formula burning-ship").errors,
              HasSubstr("Mandelbrot set and its powers"));
}

TEST_F(Routes, AreComposedToADepthAndDifferBySeed) {
  std::set<std::string> routes;
  std::set<std::string> plots;
  const auto compose = [](std::uint64_t seed) { return find_route({{}, seed, FloatExp(1e50), {}}, {}).value(); };
  for (std::uint64_t seed = 1; seed <= 6; ++seed) {
    const FoundRoute found = compose(seed);
    EXPECT_NEAR(found.waypoints.back().depth() / std::log2(10.0), 50, 5) << seed;
    EXPECT_EQ(found.waypoints.back().landmark, Landmark::minibrot);
    plots.insert(replace_all(kinds_of(found.waypoints), "morph ", ""));
    routes.insert(found.route.front().text());
  }
  EXPECT_EQ(routes.size(), 6);
  EXPECT_GE(plots.size(), 5);
  EXPECT_EQ(compose(3).waypoints.back().centre, compose(3).waypoints.back().centre);
}

TEST_F(Routes, AreFoundAgainFromTheirEnd) {
  const std::vector<Waypoint> made = along("needle,minibrot,elephants,julia,line:3,minibrot");
  const std::vector<Waypoint> passed = passed_landmarks({made.back().centre, FloatExp(4) / made.back().height}, 2, {});
  for (const std::size_t i : {0, 1, 2, 3, 4}) {
    EXPECT_TRUE(std::ranges::any_of(passed, [&](const Waypoint& each) {
      return abs(each.centre - made[i].centre) < made[i].height * 0.01 && std::abs(each.depth() - made[i].depth()) < 2;
    })) << i;
  }
}

TEST_F(Routes, GiveACameraThatRestsAtEachLandmarkAndNeverJerks) {
  const Film scene = film_of(route_scene("needle,minibrot,elephants,julia,tree:2,minibrot"));
  EXPECT_EQ(kinds_of(scene.landmarks()), "minibrot julia morph morph minibrot ");
  const Timeline timeline(scene.shots.front());
  constexpr double frame = 1.0 / 30;
  const auto speed = [&](double time) {
    return log2(timeline.at(time + frame).view.zoom / timeline.at(time).view.zoom) / frame;
  };
  for (const Keyframe& key : scene.landmarks()) EXPECT_LT(speed(key.time), 0.05);
  for (int i = 0; i * frame < scene.duration(); ++i) {
    EXPECT_LT(speed(i * frame), 4);
    EXPECT_NEAR(speed((i + 1) * frame), speed(i * frame), 0.12) << i * frame;
  }
}

TEST_F(Routes, GoOnFromAScene) {
  ASSERT_EQ(shell("mandelreel new --route needle,minibrot,seahorses,julia -o a.yaml && "
                  "mandelreel new --from a.yaml --route line:1,minibrot -o b.yaml")
                .status,
            0);
  const View first = read_scene("a.yaml").shot(0).keyframes.back().view;
  const Film longer = read_scene("b.yaml");
  EXPECT_THAT(kinds_of(longer.landmarks()), ::testing::EndsWith("morph minibrot "));
  EXPECT_LT(abs(longer.all_keyframes().back().view.centre - first.centre), first.height());
}

TEST_F(Routes, OfSeveralSeedsAreDrawnSideBySide) {
  ASSERT_EQ(shell("mandelreel new --route needle,minibrot --choices 2 --size 64x36 -o two.png && "
                  "mandelreel new --route needle,minibrot --choices 1 --size 64x36 -o one.png")
                .status,
            0);
  EXPECT_EQ(read_png("two.png").size.height - read_png("one.png").size.height, 36 + 32);
}

TEST_F(Routes, LandmarksBecomeChapters) {
  const Film scene = film_of(
      "video: {size: 32x18, fps: 5, duration: 3}\nkeyframes: [{}, {time: 1, zoom: 2, landmark: julia}, {time: 1.5}, "
      "{time: 2, zoom: 4, landmark: minibrot}]");
  render_video(scene, {.output = "a.mp4"}, {});
  for (const int part : {1, 2}) render_video(scene, {.output = fmt::format("{}.mkv", part), .part = Part{part, 2}}, {});
  join_parts({"1.mkv", "2.mkv"}, "a.mkv", std::nullopt, {});
  for (const char* file : {"a.mp4", "a.mkv"}) {
    AVFormatContext* opened = nullptr;
    ASSERT_EQ(avformat_open_input(&opened, file, nullptr, nullptr), 0);
    const std::unique_ptr<AVFormatContext, av::Freeing<avformat_close_input>> format(opened);
    ASSERT_EQ(format->nb_chapters, 3) << file;
    const AVChapter& last = *format->chapters[2];
    EXPECT_DOUBLE_EQ(static_cast<double>(last.start) * av_q2d(last.time_base), 2);
    EXPECT_STREQ(av_dict_get(last.metadata, "title", nullptr, 0)->value, "Minibrot at 4");
  }
}

}  // namespace

TEST_F(Routes, GiveEachLandmarkAPaletteOfItsOwnInSpotlight) {
  const std::vector<Waypoint> waypoints = along("needle,minibrot,seahorses,julia,tree:2,minibrot");
  std::set<std::string> used;
  for (std::uint64_t seed = 1; seed <= 8; ++seed) {
    std::string before;
    for (const Keyframe& key : film_of(scene_text(shot_of_dive({"", {}, waypoints, seed}))).landmarks()) {
      EXPECT_EQ(key.colouring.method, Method::figure);
      const std::string name = palette_text(*key.colouring.colours);
      EXPECT_NE(name, std::exchange(before, name));
      used.insert(name);
    }
  }
  EXPECT_GE(used.size(), 10);
}

TEST_F(Routes, GiveEachLandmarkItsOwnOffsetAfterAWaypointThatIsNone) {
  Dive dive{"", {}, along("needle,minibrot,seahorses,julia,tree:1,minibrot")};
  dive.waypoints[1].landmark = Landmark::none;
  Film scene = film_of(scene_text(shot_of_dive(dive, {.look = &look_named("classic")})));
  std::vector<double> written;
  for (const Keyframe& key : scene.landmarks()) written.push_back(key.colouring.offset);
  Shot& shot = scene.shots.front();
  for (Keyframe& key : shot.keyframes) key.colouring = shot.keyframes.front().colouring;
  std::vector<double> chosen;
  for (const LandmarkColours& each : landmark_colours(shot, {})) chosen.push_back(each.offset);
  EXPECT_THAT(written, ::testing::Pointwise(::testing::DoubleNear(0.006), chosen));
}

TEST_F(Routes, GiveTheSameSceneOnEveryProcessor) {
  Formula ship;
  ship.rule = rule_of({step_named("burning-ship", 2)});
  for (const Formula& formula : {Formula{}, ship}) {
    std::set<std::string> scenes;
    for_each_target([&] { scenes.insert(found_dive_scene({FloatExp(1e20), 2, std::nullopt, formula})); });
    EXPECT_EQ(scenes.size(), 1U);
  }
}

TEST_F(Routes, AreComposedNearAPoint) {
  const Point near = point("-0.745", "0.113");
  const Film scene = film_of(found_dive_scene({FloatExp(1e60), 1, near}));
  EXPECT_THAT(kinds_of(scene.landmarks()), ::testing::StartsWith("minibrot julia"));
  EXPECT_LT(abs(scene.all_keyframes().back().view.centre - near).narrow(), 0.005);
}

}  // namespace mandelreel::testing
