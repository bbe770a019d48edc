#include <fmt/format.h>

#include <random>

#include "render/film/axes.h"
#include "render/film/drawn_orbit.h"
#include "render/post/label_layout.h"
#include "scene/format/portable_text.h"
#include "support/support.h"
#include "support/test_film.h"

namespace mandelreel::testing {
namespace {

class Annotations : public InFolder {
 protected:
  static constexpr Size size{320, 180};

  static std::string scene_text(const std::string& annotations, const std::string& keyframes,
                                const std::string& head = "") {
    return fmt::format("{}\ncolouring: {{palette: [black, white]}}\nannotations: [{}]\nkeyframes: [{}]", head,
                       annotations, keyframes);
  }

  static Picture drawn(const std::string& annotations, const std::string& keyframes = "{}",
                       const std::string& head = "", double time = 0) {
    return TestFilm(scene_text(annotations, keyframes, head)).still(time, size);
  }

  /// The middle of the magenta in a picture, and how many pixels' worth there is.
  static std::pair<Complex, double> magenta_in(const Picture& picture) {
    Complex sum;
    double total = 0;
    for (int y = 0; y < picture.size.height; ++y) {
      for (int x = 0; x < picture.size.width; ++x) {
        const Srgb colour = picture.get(x, y);
        const double share = std::max(0.0, std::min(colour.x, colour.z) - colour.y - 0.05);
        sum = sum + Complex{x + 0.5, y + 0.5} * share;
        total += share;
      }
    }
    return {sum * (1 / total), total};
  }
};

TEST_F(Annotations, ADotLiesOnThePixelThatShowsItsPoint) {
  for (const auto& [view, head] : {std::pair{"rotation: 33", ""},
                                   {"rotation: -70, stretch: {factor: 2, angle: 25}", "video: {flip: true}"},
                                   {"rotation: 20, tilt: 55", ""}}) {
    // Far from the set the count falls smoothly outwards, so it tells a point from its neighbours.
    const std::string key = fmt::format("{{centre: [1, 1], zoom: 4, {}}}", view);
    const Complex at = magenta_in(drawn("{dot: [1.2, 0.9], colour: magenta, size: 2}", key, head)).first;
    const double under = TestFilm(scene_text("", key, head), {.counts_only = true})
                             .counts(0, size)
                             .at(static_cast<std::size_t>(at.im) * size.width + static_cast<std::size_t>(at.re));
    EXPECT_NEAR(under, TestFilm(scene_text("", "{centre: [1.2, 0.9]}")).counts(0, {1, 1}).front(), 0.01) << view;
  }
  const std::string deep = "{centre: [0, 1], zoom: 1e400, rotation: 90}";
  EXPECT_LT(abs(magenta_in(drawn("{dot: [1e-400, 1], colour: magenta, size: 2}", deep)).first - Complex{160, 45}), 0.1);
}

TEST_F(Annotations, FadeWithTheirTimesAndAsTheirPointsLeave) {
  const auto amount = [](double time) {
    return magenta_in(drawn("{dot: pointer, colour: magenta, size: 2, from: 1}",
                            "{pointer: [-0.5, 0]}, {time: 2, ease: linear}, {time: 4, pointer: [-0.5, 2]}", "", time))
        .second;
  };
  EXPECT_EQ(amount(1), 0);
  EXPECT_THAT(amount(1.15) / amount(2), ::testing::AllOf(::testing::Gt(0.2), ::testing::Lt(0.8)));
  EXPECT_THAT(amount(3.96) / amount(2), ::testing::AllOf(::testing::Gt(0.1), ::testing::Lt(0.8)));
  EXPECT_EQ(amount(4), 0);
}

TEST_F(Annotations, OrbitsFollowTheScenesFormula) {
  const Complex c{-0.5, 0.55};
  const auto folded = [](Complex z) { return Complex{std::abs(z.re), std::abs(z.im)}; };
  for (const auto& [formula, step] : std::initializer_list<std::pair<const char*, std::function<Complex(Complex)>>>{
           {"mandelbrot", [&](Complex z) { return z * z + c; }},
           {"burning-ship", [&](Complex z) { return folded(z) * folded(z) + c; }},
           {"z^3 - z + c", [&](Complex z) { return z * z * z - z + c; }}}) {
    const Shot scene = shot_of(fmt::format("fractal: {{formula: {}}}\nkeyframes: [{{}}]", formula));
    const std::vector<ComplexExp> orbit =
        drawn_orbit(scene.formula({}), point("-0.5", "0.55"), 4, {{}, FloatExp(1), 0}).points;
    ASSERT_EQ(orbit.size(), 4);
    for (Complex z; const ComplexExp& each : orbit) EXPECT_LT(abs((z = step(z)) - each.narrow()), 1e-12) << formula;
  }
  // The orbit of i + e comes back to −i + e × d, where d is 1, 1 + 2i, and then −5 − 2i.
  const ComplexExp third =
      drawn_orbit({}, point("1e-500", "1"), 3, {point("0", "-1"), decimal("1e500").float_exp(), 0}).points.back();
  EXPECT_LT(abs((third / decimal("1e-500").float_exp()).narrow() - Complex{-5, -2}), 1e-9);
}

TEST_F(Annotations, AnOrbitsLineIsInItsPlaceAtAnyDepth) {
  // The orbit of i goes from i to −1 + i, and from there to −i along the line y = −1 − 2x. Each view is beside that.
  const auto line_at = [](const std::string& formula, int depth, const std::string& beside) {
    const Point centre{decimal("-0.3"), decimal("-0.4") - decimal(fmt::format("{}e-{}", beside, depth))};
    return magenta_in(drawn("{orbit: [0, 1], steps: 3, colour: magenta, size: 3}",
                            fmt::format("{{centre: {}, zoom: 1e{}, iterations: 5}}", point_text(centre), depth),
                            "fractal: {formula: " + formula + '}'));
  };
  for (const char* formula : {"mandelbrot", "z*z + c"}) {
    for (const int depth : {2, 10, 20, 400}) {
      // A unit above the centre is half a unit right of it, which is 22.5 pixels.
      EXPECT_LT(abs(line_at(formula, depth, "1").first - Complex{182.5, 90}), 0.3) << formula << depth;
      EXPECT_EQ(line_at(formula, depth, "20").second, 0) << formula << depth;
    }
  }
}

TEST_F(Annotations, LabelsNeverOverlap) {
  std::mt19937 random(3);
  const auto up_to = [&](int most) { return static_cast<double>(random() % most); };
  for (int trial = 0; trial < 50; ++trial) {
    LabelLayout layout(size);
    std::vector<Box> taken{{{160, 165}, {120, 10}}};
    layout.avoid(taken.front());
    for (int label = 0; label < 12; ++label) {
      const std::optional<Box> box = layout.place({{up_to(340), up_to(200)}, {10 + up_to(40), 5}}, 2);
      if (!box) continue;
      for (const Box& other : taken) EXPECT_GT(std::max(box->gap_to(other).re, box->gap_to(other).im), 0);
      EXPECT_EQ(LabelLayout(size).clearness(*box, 1), 1);
      layout.avoid(taken.emplace_back(*box));
    }
    EXPECT_GT(taken.size(), 8);
  }
}

TEST_F(Annotations, ALabelsTextStaysText) {
  const auto ink = [](const char* text) {
    return magenta_in(drawn(fmt::format("{{label: '{}', colour: magenta}}", text))).second;
  };
  EXPECT_GT(ink(R"({\alpha&HFF&}x)"), 3 * ink("x"));
}

TEST_F(Annotations, AxesNumberTheirTicksAtAnyDepth) {
  const auto numbers_at = [](const std::string& key) {
    TestFilm film(scene_text("{axes: true}", key, "fractal: {iterations: 50}"));
    const FrameSpec spec = film.film.still({0, size});
    std::vector<std::string> texts;
    for (const Marks::Text& number : spec.marks->numbers) texts.push_back(number.text);
    return texts;
  };
  EXPECT_THAT(numbers_at("{}"), ::testing::IsSupersetOf({"−2", "1", "1i", "−1i"}));
  EXPECT_THAT(numbers_at("{centre: [-0.12345678901234567890123, 1], zoom: 1e23}"),
              ::testing::IsSupersetOf({"…2300", "…2400", "1i"}));
  for (const double scale : {2.2, 3.0, 10.0}) {
    for (double zoom = 0.5; zoom < 6; zoom *= 1.15) {
      TestFilm film(
          scene_text(fmt::format("{{axes: true, size: {}}}", scale), fmt::format("{{zoom: {}, iterations: 5}}", zoom)));
      const auto is_shown = [](const Marks::Text& number) {
        return number.opacity > 0.99 && !number.text.ends_with('i');
      };
      EXPECT_TRUE(std::ranges::any_of(film.film.still({0, size}).marks->numbers, is_shown)) << scale << ' ' << zoom;
    }
  }
  EXPECT_EQ(tick_text(decimal("-0.123456789"), 10), "…7890");
}

TEST_F(Annotations, AxesAtThePicturesEdgeKeepTheirNumbersAtAnySize) {
  // Both views are inside the set, and have both axes out of sight: below and left, or above and right.
  for (const char* key : {"{centre: [0.1, 0.2], zoom: 300}", "{centre: [-0.2, -0.2], zoom: 3e9}"}) {
    for (const double scale : {1.0, 2.5, 4.0, 7.0}) {
      TestFilm film(scene_text(fmt::format("{{axes: true, colour: magenta, size: {}}}", scale), key));
      FrameSpec spec = film.film.still({0, size});
      const Marks all = *spec.marks;
      for (const bool imaginary : {false, true}) {
        Marks numbers{.numbers = all.numbers};
        std::erase_if(numbers.numbers, [&](const Marks::Text& each) { return each.text.ends_with('i') != imaginary; });
        spec.marks = std::make_shared<const Marks>(numbers);
        EXPECT_GT(magenta_in(film.renderer.picture(spec)).second, 5 * scale * scale) << key << scale << imaginary;
      }
    }
  }
}

TEST_F(Annotations, AnInsetShowsTheJuliaSetOfItsPoint) {
  const Picture with = drawn("{inset: julia, point: [-1, 0], at: bottom-left, size: 2}", "{centre: [3, 3], zoom: 9}");
  const Picture without = drawn("", "{centre: [3, 3], zoom: 9}");
  const Rect rect{6, 54, 160, 120};
  const std::vector<double> julia =
      TestFilm("fractal: {formula: julia, constant: [-1, 0]}\nkeyframes: [{centre: [0, 0], zoom: 1.3}]")
          .counts(0, {160, 120});
  int wrong = 0;
  for (int y = 0; y < size.height; ++y) {
    for (int x = 0; x < size.width; ++x) {
      if (x > rect.right() + 2 || y < rect.y - 2) {
        ASSERT_EQ(with.get(x, y), without.get(x, y));
      }
      if (intersection(rect, {x, y, 1, 1}).width > 0 && std::isinf(julia[(y - rect.y) * 160 + x - rect.x]))
        wrong += with.get(x, y).y > 0.1 ? 1 : 0;
    }
  }
  EXPECT_LT(wrong, std::ranges::count(julia, HUGE_VAL) / 5);
}

TEST_F(Annotations, AnInsetTakesAnyConstantOfAWrittenFormulaAndWarnsOfAnothersLimit) {
  // c z (1 − z) keeps the real segment from 0 to 1 for any c up to 4, and loses its middle beyond.
  const auto middle_count = [](const char* constant) {
    return TestFilm(fmt::format("fractal: {{formula: lambda, julia: true, constant: [{}, 0], iterations: 500}}\n"
                                "keyframes: [{{centre: [0.5, 0]}}]",
                                constant))
        .counts(0, {1, 1})
        .front();
  };
  EXPECT_EQ(middle_count("3.83"), HUGE_VAL);
  EXPECT_LT(middle_count("4.2"), 10);
  const auto inset = [](const char* point) {
    return drawn(fmt::format("{{inset: julia, point: {}, size: 3}}", point), "{}", "fractal: {formula: lambda}");
  };
  EXPECT_LT(psnr(inset("[3.2, 0]"), inset("[3.83, 0]")), 30);
  EXPECT_THAT(film_of(scene_text("{inset: julia}", "{}, {time: 1, pointer: [3.2, 0]}")).warnings,
              ::testing::ElementsAre(ContainsRegex(":3:.* goes over 3 from 0")));
  EXPECT_THAT(film_of(scene_text("{inset: julia}", "{}")).warnings, ::testing::IsEmpty());
}

TEST_F(Annotations, AnImageKeepsItsTransparency) {
  // Netpbm's format with an alpha: a clear pixel, and then a magenta one.
  write_file("logo.pam", "P7\nWIDTH 2\nHEIGHT 1\nDEPTH 4\nMAXVAL 255\nTUPLTYPE RGB_ALPHA\nENDHDR\n" +
                             std::string("\0\xff\0\0\xff\0\xff\xff", 8));
  const Picture picture = drawn("{image: logo.pam, at: top-left}");
  EXPECT_EQ(picture.get(8, 15), drawn("").get(8, 15));
  EXPECT_EQ(picture.get(48, 15), (Srgb{1, 0, 1}));
}

TEST_F(Annotations, AreCarriedByAPicture) {
  const std::string text = scene_text(
      "{label: 'A: \"b\"', point: [-1, 0], size: 2}, {orbit: pointer, steps: 5, colour: red, to: 9}, {axes: true}, "
      "{inset: map, at: left}",
      "{pointer: [0, 0.5]}, {time: 2, pointer: [0.2, 0.5]}");
  EXPECT_TRUE(same_pixels(TestFilm(portable_scene(film_of(text))).still(1, size), TestFilm(text).still(1, size)));
}

TEST_F(Annotations, MistakesAreLocated) {
  for (const auto& [entry, said] : {std::pair{"{dot: [0, 0], orbit: [0, 0]}", "already 'dot'"},
                                    {"{colour: red}", "does not say what it is"},
                                    {"{dot: [0, 0], steps: 4}", "'steps' means nothing beside 'dot'"},
                                    {"{dot: [0, 0], from: 2, to: 1}", "ends before it starts"},
                                    {"{image: gone.png}", "there is no picture"},
                                    {"{lable: x}", "did you mean 'label'"}})
    EXPECT_THAT(refusal_of([text = scene_text(entry, "{}")] { film_of(text); }),
                ::testing::AllOf(HasSubstr(":3:"), HasSubstr(said)));
}

}  // namespace
}  // namespace mandelreel::testing
