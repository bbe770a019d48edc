#include "base/numeric/exact_orbit.h"
#include "director/common/quick_coarse_view.h"
#include "director/dive/autopilot.h"
#include "fractal/formula/named_steps.h"
#include "fractal/search/nucleus.h"
#include "jobs/export/warnings.h"
#include "render/output/frame_renderer.h"
#include "support/dives.h"
#include "support/support.h"

namespace mandelreel::testing {
namespace {

TEST(Nucleus, FindsTheCopyOfPeriodThree) {
  const Nucleus nucleus =
      refined(find_nucleus(point("-1.754", "0.001"), FloatExp(0.01), 2, 1000, {}).value(), FloatExp(1e-40), {}).value();
  EXPECT_EQ(nucleus.period, 3);
  EXPECT_EQ(nucleus.centre.re.rounded(30), decimal("-1.754877666246692760049508896359"));
  EXPECT_NEAR(nucleus.size.narrow().re, 0.019, 0.001);
}

TEST(Nucleus, IsRefinedToThousandsOfDigits) {
  for (const auto& [power, near, bits] : {std::tuple{2, point("-1.754", "0.001"), 3000},
                                          {2, point("-0.1565", "1.0322"), 20'000},
                                          {3, point("0.2642", "1.2605"), 3000}}) {
    const FloatExp error(1, -bits);
    const Nucleus nucleus = refined(find_nucleus(near, FloatExp(0.01), power, 1000, {}).value(), error, {}).value();
    ExactOrbit orbit({}, nucleus.centre, power, bits + 200);
    for (std::uint64_t n = 0; n < nucleus.period; ++n) orbit.step();
    EXPECT_LT(abs(orbit.value() / nucleus.slope), error) << bits;
  }
}

TEST(Autopilot, EndsOnACopyNearTheDepthWithDetailAllTheWay) {
  std::vector<Point> ends;
  for (const auto& [seed, zoom] : {std::pair{1U, "1e40"}, {2U, "1e40"}, {3U, "1e6"}, {4U, "1e320"}}) {
    const double goal = log2(decimal(zoom).float_exp());
    const View end = find_dive({decimal(zoom).float_exp(), seed, std::nullopt}, {}).view;
    EXPECT_NEAR(log2(end.zoom), goal, 4 + goal * 0.05);
    EXPECT_NEAR(quick_coarse_view(end, {32, 32}, {}).inside, 0.08, 0.03);
    for (const double share : {0.25, 0.5, 0.75})
      EXPECT_GT(quick_coarse_view({end.centre, floatexp_exp2(goal * share), 0}, {32, 32}, {}).detail, 0.03);
    EXPECT_EQ(std::ranges::count(ends, end.centre), 0);
    ends.push_back(end.centre);
  }
  EXPECT_EQ(find_dive({decimal("1e40").float_exp(), 1, std::nullopt}, {}).view.centre, ends[0]);
}

TEST(Autopilot, StaysNearAPointOrSaysThatNothingIsThere) {
  EXPECT_LT(abs(find_dive({FloatExp(1e30), 1, point("0.2822", "0.0101")}, {}).view.centre - point("0.2822", "0.0101"))
                .narrow(),
            0.002);
  for (const Point& famous : {point("-2", "0"), point("0.25", "0"), point("0", "1")})
    EXPECT_LT(abs(find_dive({FloatExp(1e30), 1, famous}, {}).view.centre - famous).narrow(), 0.1) << famous.re.text();
  // Around the neck nearly everything is inside the set. The dive moves up the valley, and must say so.
  Listener listener;
  const Point neck = point("-0.75", "0");
  EXPECT_LT(abs(find_dive({FloatExp(1e30), 1, neck}, listener.control()).view.centre - neck).narrow(), 0.15);
  EXPECT_THAT(listener.heard, HasSubstr("away from it"));
  EXPECT_THAT(refusal_of([] { find_dive({FloatExp(1e30), 1, point("2", "2")}, {}); }), HasSubstr("nowhere near"));
}

TEST(Misiurewicz, UsesTheLeastPeriod) {
  const Misiurewicz spiral = find_misiurewicz({-0.77568377, 0.13646737}, 1e-7, {}).value();
  EXPECT_EQ(spiral.period, 1);
  const Misiurewicz dendrite = find_misiurewicz({1e-9, 1}, 1e-8, {}).value();
  EXPECT_EQ(dendrite.centre, point("0", "1"));
  EXPECT_LT(abs(dendrite.multiplier - Complex{4, 4}), 1e-9);
}

TEST(EndlessZoom, EndsOnItsFirstPictureAnywhereOnTheBoundary) {
  for (const Point& near : {point("-0.7757", "0.1365"), point("0", "1"), point("-2", "0"), point("0.25", "0"),
                            point("-0.75", "0"), point("-1.25", "-0.04"), point("0.36", "0.1")}) {
    SCOPED_TRACE(near.re.text());
    ReferenceCache references;
    const ShotPlan plan(shot_of(loop_scene(find_endless_zoom(near, {}), {2})), {}, references, {});
    FrameRenderer renderer(references, {});
    const auto at = [&](double time) { return renderer.picture(plan.still({time, {64, 36}})); };
    EXPECT_GT(psnr(at(0), at(2)), 38);
    // At −2 the set is a straight ray, which looks the same at every zoom. Only the faint bands around it move.
    EXPECT_LT(psnr(at(0), at(0.3)), near == point("-2", "0") ? 36 : 25);
  }
  EXPECT_EQ(find_endless_zoom(point("0", "1"), {}).point.centre, point("0", "1"));
  EXPECT_THAT(refusal_of([] { find_endless_zoom(point("-0.2", "0"), {}); }), HasSubstr("nothing to loop on"));
}

TEST(Wrap, WarnsOnlyIfTheEndIsNotTheStart) {
  const auto heard = [](const std::string& last) {
    Listener listener;
    ReferenceCache references;
    warn_of_seam(FilmPlan(film_of("video: {loop: wrap}\nkeyframes: [{}, {time: 1, " + last + "}]"), {}, references, {}),
                 references, listener.control());
    return listener.heard;
  };
  EXPECT_EQ(heard("rotation: -360, offset: 2"), "");
  EXPECT_THAT(heard("zoom: 2"), HasSubstr("it will jump"));
}

TEST(DiveScene, KeepsAllThatALocationSays) {
  Location place{point("-0.74364388703715870475219150611477412345678901234567890123456789",
                       "0.13182590420531197049313205638513912345678901234567890123"),
                 decimal("1.23456789012345678901e50"),
                 30,
                 true,
                 {Power{3}},
                 77777,
                 {},
                 Palette::evenly({{1, 0, 0}, {0, 0, 1}}, Blend::rgb),
                 512,
                 0.25};
  const Shot scene = shot_of(dive_scene(place, {20}));
  const Keyframe& last = scene.keyframes.back();
  EXPECT_EQ(std::tie(last.view.centre, last.exact_zoom, last.view.rotation, scene.video.flip),
            std::tie(place.centre, place.zoom, place.rotation, place.flip));
  EXPECT_EQ(last.colouring.palette(), place.palette);
  EXPECT_EQ(last.colouring.cycle.length, 512);
  EXPECT_EQ(scene.fractal.least_iterations, 77777);
  EXPECT_EQ(scene.fractal.formula().power(), 3);
  EXPECT_EQ(scene.duration(), 20);
}

TEST(Autopilot, LandsOnAnUnskewedCopyInEveryFormula) {
  for (const NamedStep& named : named_steps().subspan(1)) {
    SCOPED_TRACE(named.name);
    Formula formula;
    formula.rule = rule_of({named.with_power(2)});
    const View end = find_dive({FloatExp(1e20), 1, std::nullopt, formula}, {}).view;
    EXPECT_NEAR(log2(end.zoom) / std::log2(10.0), 20, 6);
    EXPECT_LT(mismatch(SkewTrack(formula, end.centre, end.zoom).at(end.zoom), end.stretch), 0.3);
    const double whole = quick_coarse_view({home_of(formula), FloatExp(0.9)}, {48, 48}, {}, formula).inside;
    EXPECT_NEAR(quick_coarse_view(end, {48, 48}, {}, formula, 100'000).inside / whole, 1, 0.4);
  }
}

TEST(EndlessZoom, EndsOnItsFirstPictureInEveryLookThatRepeats) {
  for (const Point& near : {point("-0.7757", "0.1365"), point("0", "1")}) {
    const EndlessZoom loop = find_endless_zoom(near, {});
    for (const Look& look : looks()) {
      SCOPED_TRACE(look.name);
      if (look.name == "silk") {
        EXPECT_THAT(refusal_of([&] { loop_scene(loop, {2, &look}); }), HasSubstr("would jump"));
        continue;
      }
      ReferenceCache references;
      const ShotPlan plan(shot_of(loop_scene(loop, {2, &look})), {}, references, {});
      FrameRenderer renderer(references, {});
      EXPECT_GT(psnr(renderer.picture(plan.still({0, {64, 36}})), renderer.picture(plan.still({2, {64, 36}}))), 35);
    }
  }
}

TEST(Autopilot, PassesCopiesInFoldedFormulasAndReachesTheDepth) {
  std::vector<Complex> ends;
  for (const auto& [name, power, seed] :
       {std::tuple{"buffalo", 3, 1U}, {"burning-ship", 2, 1U}, {"burning-ship", 2, 2U}}) {
    Formula formula{Power{power}};
    formula.rule = rule_of({step_named(name, power)});
    const std::vector<Framing> copies = find_dive_past_minibrots({FloatExp(1e60), seed, std::nullopt, formula}, {});
    ASSERT_GE(copies.size(), 2U) << name;
    EXPECT_NEAR(log2(copies.back().view.zoom) / std::log2(10.0), 60, 5) << name;
    for (std::size_t i = 1; i < copies.size(); ++i)
      EXPECT_LT(copies[i - 1].view.distance_to(copies[i].view.centre), copies[i - 1].view.height());
    ends.push_back(copies.back().view.centre.narrow());
  }
  EXPECT_GT(abs(ends[1] - ends[2]), 0.01);
}

}  // namespace
}  // namespace mandelreel::testing
