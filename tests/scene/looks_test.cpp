#include "scene/format/looks.h"

#include "base/text.h"
#include "support/support.h"

namespace mandelreel::testing {
namespace {

Colouring last_colouring(const std::string& text) { return shot_of(text).keyframes.back().colouring; }

TEST(Looks, PrintAsScenesThatMeanTheSame) {
  for (const Look& look : looks()) {
    const Colouring named = last_colouring("colouring: {look: " + std::string(look.name) + "}\nkeyframes: [{}]");
    const Colouring copied = last_colouring(look.text() + "keyframes: [{}]");
    EXPECT_TRUE(named.same_material(copied) && named.gloss == copied.gloss && named.glow == copied.glow) << look.name;
  }
}

TEST(Looks, GiveWayToKeysBesideThemAndReplaceEarlierOnes) {
  EXPECT_EQ(last_colouring("colouring: {glow: 0.1, look: Neon}\nkeyframes: [{}]").glow, 0.1);
  const Colouring later = last_colouring(
      "colouring: {look: neon, cycle: 70}\nkeyframes: [{}, {time: 1, look: stained glass}, {time: 2, look: classic}]");
  EXPECT_TRUE(later.layers.empty() && !later.interior_map);
  EXPECT_EQ(later.glow, 0);
  EXPECT_EQ(later.cycle.length, 70);
}

TEST(Layers, InheritFromTheUsersOwnAndNotFromALook) {
  const Colouring later =
      last_colouring("keyframes: [{layers: [{method: angle, mode: add}]}, {time: 1, layers: [{opacity: 0.5}]}]");
  EXPECT_EQ(later.layers.at(0).mode, BlendMode::add);
  EXPECT_EQ(later.layers.at(0).colour_map.method, Method::angle);
  EXPECT_EQ(last_colouring("keyframes: [{look: silk, layers: [{opacity: 0.5}]}]").layers.at(0).mode, BlendMode::normal);
}

TEST(Looks, AndLayersHaveLocatedErrors) {
  for (const auto& [colouring, expected] :
       {std::pair{"look: crome", "2:9: .*did you mean 'chrome'"},
        {"layers: [{mode: multipy}]", "2:19: .*'multiply'"},
        {"layers: [{method: angel}]", "2:21: .*'angle'"},
        {"layers: [{outline: 1}]", "2:13: .*outline"},
        {"layers: {method: trap}", "2:11: .*a list of layers"},
        {"interior: {method: perod}", "2:22: .*'period'"},
        {"layers: [{}, {}, {}, {}, {}, {}, {}, {}, {}]", "2:44: .*at most 8 layers"}}) {
    const std::string text = std::string("colouring:\n  ") + colouring + "\nkeyframes: [{}]";
    EXPECT_THAT([&] { film_of(text); }, ::testing::ThrowsMessage<InputError>(ContainsRegex(expected)));
  }
}

}  // namespace
}  // namespace mandelreel::testing
