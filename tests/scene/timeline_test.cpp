#include "scene/model/timeline.h"

#include <fmt/format.h>

#include <random>

#include "support/support.h"

namespace mandelreel::testing {
namespace {

/// Where a point is on the screen, in view heights.
Complex on_screen(const Point& place, const View& view) { return ((place - view.centre) / view.height()).narrow(); }

double zoom_speed(const Timeline& timeline, double time) {
  return log2(timeline.at(time + 1e-4).view.zoom / timeline.at(time).view.zoom) / 1e-4;
}

TEST(CameraPath, KeepsTheTargetStillOnScreenInEitherDirection) {
  const View home{point("-0.5", "0"), FloatExp(1), 0};
  const View deep{point("-0.743643887", "0.131825904"), decimal("1e1000").float_exp(), 0};
  for (const double progress : {1e-3, 0.3, 0.99}) {
    EXPECT_LT(abs(on_screen(deep.centre, CameraPath(home, deep).at(progress)) - on_screen(deep.centre, home)), 1e-3);
    EXPECT_LT(abs(on_screen(deep.centre, CameraPath(deep, home).at(1 - progress)) - on_screen(deep.centre, home)),
              1e-3);
    EXPECT_NEAR(log2(CameraPath(home, deep).at(progress).zoom), progress * log2(deep.zoom), 1e-9);
  }
}

TEST(CameraPath, PansStraightAtAnyDepth) {
  const View from{point("0.1", "0.2"), decimal("1e1000").float_exp(), 0};
  const View to{from.centre + from.height() * Complex{2, -1}, from.zoom, 0};
  const View between = CameraPath(from, to).at(0.25);
  EXPECT_EQ(between.zoom, from.zoom);
  EXPECT_LT(abs(on_screen(between.centre, from) - Complex{0.5, -0.25}), 1e-12);
}

TEST(CameraPath, FliesLevelIfAsked) {
  const auto zoom_half_way = [](const char* travel) {
    const Shot shot =
        shot_of(fmt::format("keyframes: [{{zoom: 100, travel: {}}}, {{time: 2, centre: [0, 0]}}]", travel));
    return Timeline(shot).at(1).view.zoom.narrow();
  };
  EXPECT_LT(zoom_half_way("auto"), 20);
  EXPECT_NEAR(zoom_half_way("level"), 100, 1e-9);
  EXPECT_THAT(refusal_of([] { shot_of("keyframes: [{zoom: 1e9, travel: level}, {time: 2, centre: [0, 0]}]"); }),
              HasSubstr("at most 60 pictures"));
}

TEST(Shift, PutsTheCentreRightOfAndAboveTheMiddleAtAnyDepthAndAngle) {
  for (const bool flip : {false, true}) {
    const Shot shot =
        shot_of(fmt::format("video: {{flip: {}}}\nkeyframes: [{{centre: [0, 1], zoom: 1e400, ease: linear}},"
                            " {{time: 2, zoom: 1e401, rotation: 70, shift: [0.5, 0.2]}}]",
                            flip));
    const Timeline timeline(shot);
    for (const double time : {0.0, 1.0, 2.0}) {
      const Moment moment = timeline.at(time);
      const auto [right, down] = screen_axes(moment.view.rotation, flip);
      const Complex offset = on_screen(point("0", "1"), moment.view);
      EXPECT_NEAR((offset * conj(right)).re, 0.25 * time, 1e-9);
      EXPECT_NEAR((offset * conj(down)).re, -0.1 * time, 1e-9);
      EXPECT_LT(abs(on_screen(timeline.pointer_at(moment), moment.view) - offset), 1e-9);
    }
  }
  EXPECT_THAT(refusal_of([] { shot_of("keyframes: [{shift: [300, 0]}]"); }), HasSubstr("not pixels"));
}

TEST(CameraPath, TravelsBetweenDistantPlacesWithoutAJump) {
  const View from{point("0", "1"), decimal("1e1000").float_exp(), 0};
  const View to{point("-2", "0"), decimal("1e400").float_exp(), 0};
  const CameraPath path(from, to);
  const int steps = 20000;
  FloatExp widest = from.zoom;
  View last = from;
  for (int i = 1; i <= steps; ++i) {
    const View view = path.at(1.0 * i / steps);
    ASSERT_LT(abs(on_screen(last.centre, view)) + std::abs(log2(view.zoom / last.zoom)), 1.5 * path.length() / steps)
        << i;
    widest = std::min(widest, view.zoom);
    last = view;
  }
  EXPECT_LT(widest.narrow(), 4);
  EXPECT_EQ(last.centre, to.centre);
}

TEST(Timeline, FollowsEachEase) {
  for (const auto& [ease, quarter] :
       {std::pair{"linear", 0.25}, {"in", 0.0625}, {"out", 0.4375}, {"in-out", 0.15625}, {"hold", 0.0}}) {
    const Shot scene = shot_of(fmt::format("keyframes: [{{ease: {}}}, {{time: 4, rotation: 720}}]", ease));
    EXPECT_DOUBLE_EQ(Timeline(scene).at(1).view.rotation, 720 * quarter) << ease;
    EXPECT_EQ(Timeline(scene).at(4).view.rotation, 720);
  }
}

TEST(Timeline, SmoothStartsAtRestAndThenKeepsItsSpeed) {
  const Shot scene = shot_of("keyframes: [{}, {time: 21, zoom: 2^40}]");
  const Timeline timeline(scene);
  EXPECT_NEAR(zoom_speed(timeline, 0), 0, 1e-3);
  EXPECT_NEAR(zoom_speed(timeline, 21 - 1e-4), 0, 1e-3);
  for (const double time : {1.0, 10.0, 19.9}) EXPECT_NEAR(zoom_speed(timeline, time), 2, 1e-6);
}

TEST(Timeline, SmoothPassesEveryKeyOnTimeWithNoJoltOrOvershoot) {
  std::mt19937 random(11);
  for (int round = 0; round < 30; ++round) {
    std::string text = "keyframes:\n";
    for (double time = 0; time < 20; time += 0.2 + static_cast<double>(random() % 50) / 10)
      text += fmt::format("  - {{time: {}, zoom: 2^{}}}\n", time, random() % 4 * (random() % 30));
    const Shot scene = shot_of(text);
    const Timeline timeline(scene);
    for (std::size_t i = 1; i < scene.keyframes.size(); ++i) {
      const Keyframe& from = scene.keyframes[i - 1];
      const Keyframe& to = scene.keyframes[i];
      EXPECT_EQ(timeline.at(to.time).view.zoom, to.view.zoom);
      EXPECT_NEAR(zoom_speed(timeline, to.time - 1e-4), zoom_speed(timeline, to.time), 0.05);
      for (int k = 0; k < 20; ++k)
        ASSERT_GE(zoom_speed(timeline, std::lerp(from.time, to.time, k / 20.0)) * log2(to.view.zoom / from.view.zoom),
                  -1e-6);
    }
  }
}

TEST(Timeline, WrapKeepsItsSpeedAcrossTheSeam) {
  const Shot scene =
      shot_of("video: {loop: wrap, fps: 10}\nkeyframes: [{}, {time: 1.04, zoom: 4, rotation: 360, offset: 1}]");
  const Timeline timeline(scene);
  for (std::int64_t frame = 0; frame < scene.playback().frame_count(); ++frame) {
    const Moment moment = timeline.at(timeline.playback().time_of_frame(frame));
    EXPECT_NEAR(moment.offset, static_cast<double>(frame) / 10, 1e-12);
    EXPECT_NEAR(moment.view.rotation, 36.0 * static_cast<double>(frame), 1e-9);
  }
}

TEST(Timeline, BouncePlaysBackWithoutRepeatingAnEnd) {
  const Film scene = film_of("video: {loop: bounce, fps: 1}\nkeyframes: [{}, {time: 3, zoom: 4}]");
  std::vector<double> times(static_cast<std::size_t>(scene.frame_count()));
  for (std::int64_t frame = 0; double& time : times) time = scene.playback().time_of_frame(frame++);
  EXPECT_EQ(times, (std::vector<double>{0, 1, 2, 3, 2, 1}));
}

}  // namespace
}  // namespace mandelreel::testing
