#include "jobs/checkpoint/fingerprint.h"

#include <fmt/format.h>

#include "base/text.h"
#include "compat/released_keys.h"
#include "scene/format/key_digest.h"
#include "scene/format/keys.h"
#include "scene/format/reader.h"
#include "support/clips.h"
#include "support/program.h"
#include "support/support.h"

namespace mandelreel::testing {
namespace {

class Fingerprint : public InFolder {
 protected:
  static Film with(const std::vector<std::string>& settings) {
    return parse_scene(R"(
video: {audio: tone.wav}
fractal: {julia: true}
colouring: {method: trap, cycle: 20, layers: [{method: trap}], interior: {}}
music: [{follow: bass, drive: glow, by: 0.3}]
keyframes: [{}, {zoom: 2, speed: 1}])",
                       "scene.yaml", overrides_of(settings));
  }

  /// Values to try for a key. One that is not a choice needs an entry here if it has a new type.
  static std::vector<std::string_view> values_for(const Key& key) {
    const std::map<std::string_view, std::string_view> by_type{{"number", "0.25 3 90"},
                                                               {"time", "0.25"},
                                                               {"flag", "true false"},
                                                               {"size", "64x64"},
                                                               {"fade", "1"},
                                                               {"audio", "./tone.wav"},
                                                               {"captions", "[{\"text\":\"a\"}]"},
                                                               {"formula", "celtic"},
                                                               {"point", "[0.1,0.2]"},
                                                               {"limits", "99"},
                                                               {"look", "neon"},
                                                               {"palette", "ice"},
                                                               {"layers", "[]"},
                                                               {"passes", "[count]"},
                                                               {"interior", "red"},
                                                               {"colour", "red"},
                                                               {"stretch", "2"},
                                                               {"text", "spot.png"},
                                                               {"parameters", "{\"k\":0.1}"},
                                                               {"functions", "[cos]"},
                                                               {"location", "spot.png"}};
    return words(key.type.find(' ') != std::string_view::npos ? key.type : by_type.at(key.type));
  }
};

TEST_F(Fingerprint, ChangesWithEveryKeyThatAffectsFramesAndNoOther) {
  write_tone("tone.wav", 0, 1);
  ASSERT_EQ(shell("echo 'keyframes: [{zoom: 1.5}]' >a.yaml; mandelreel frame a.yaml --set fractal.julia=true --size "
                  "8x8 -o spot.png")
                .status,
            0);
  // What some keys need beside them.
  const std::map<std::string_view, std::vector<std::string>> contexts{
      {"parameters", {"fractal.formula=z^2+k", "fractal.parameters={k: 1}"}},
      {"functions", {"fractal.julia=false", "fractal.formula={fractint: 'z = fn1(z) + pixel, |z| < 4'}"}},
      {"start", {"fractal.julia=false"}},
      {"image", {"colouring.layers=[{}]"}},
      {"u", {"colouring.layers=[{image: spot.png}]"}},
      {"v", {"colouring.layers=[{image: spot.png}]"}}};
  for (const auto& [section, path] :
       std::initializer_list<std::pair<Section, const char*>>{{video_section(), "video"},
                                                              {fractal_section(), "fractal"},
                                                              {colouring_section(), "keyframes.1"},
                                                              {layer_section(), "colouring.layers.0"},
                                                              {interior_section(), "colouring.interior"},
                                                              {music_section(), "music.0"},
                                                              {keyframe_section(), "keyframes.0"}}) {
    for (const Key& key : section.keys) {
      const std::string_view at = key.name == "dust" ? "colouring" : key.name == "speed" ? "keyframes.1" : path;
      std::vector<std::string> settings =
          contexts.contains(key.name) ? contexts.at(key.name) : std::vector<std::string>();
      const std::string plain = fingerprint_of(with(settings), false, std::nullopt);
      settings.emplace_back();
      bool changed = false;
      for (const std::string_view value : values_for(key)) {
        // Some values do not suit some keys, and are refused.
        refusal_of([&] {
          settings.back() = fmt::format("{}.{}={}", at, key.name, value);
          changed |= fingerprint_of(with(settings), false, std::nullopt) != plain;
        });
      }
      EXPECT_EQ(changed, key.affects != Affects::nothing) << section.name << '.' << key.name;
    }
  }
}

TEST_F(Fingerprint, TakesAKeyThatNoReleaseHadFromTheTable) {
  write_tone("tone.wav", 0, 1);
  // As if `gloss`, `opacity` and `palette` were new, and nobody had thought of the fingerprint.
  const auto digest_of = [](const std::string& setting) {
    Digest digest;
    add_given_keys(digest, with({setting}).shot(0), [](std::string_view section, std::string_view key) {
      return key != "gloss" && key != "opacity" && key != "palette" && compat::is_released_key(section, key);
    });
    return digest.value();
  };
  EXPECT_EQ(digest_of("colouring.gloss=0"), Digest().value());
  EXPECT_EQ(digest_of("colouring.glow=1"), Digest().value());
  std::set<std::uint64_t> digests{Digest().value()};
  for (const char* setting : {"colouring.gloss=1", "keyframes.0.gloss=0", "keyframes.1.gloss=0",
                              "colouring.look=chrome", "colouring.layers.0.opacity=0.5"})
    EXPECT_TRUE(digests.insert(digest_of(setting)).second) << setting;
  for (const char* colours : {"1 2 3\n", "3 2 1\n"}) {
    write_file("a.map", colours);
    EXPECT_TRUE(digests.insert(digest_of("colouring.palette=a.map")).second);
  }
}

}  // namespace
}  // namespace mandelreel::testing
