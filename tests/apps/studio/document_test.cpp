#include "apps/studio/editing/document.h"

#include "apps/studio/editing/settings.h"
#include "base/text.h"
#include "scene/edit/shot_edits.h"
#include "support/support.h"

namespace mandelreel::testing {
namespace {

const std::string commented = R"(# My dive
colouring:
  palette:   ice   # cold
keyframes:
  # The start
  - time: 0
    Center: [-0.5,
             0]      # home
  - {time: 10, zoom: 8}  # inherits its centre

  - speed: 1
    zoom: 64
# the end
)";

const TypedView spot{point("0.25", "-1e-30"), decimal("2.5e28"), 0};

SceneText draft(const std::string& text) { return {text, "scene.yaml"}; }
std::string set_colouring(const SceneText& scene, const std::string& key, const nlohmann::json& value, double time,
                          std::optional<std::size_t> keyframe) {
  return set_value(scene, {"colouring", key, value, time, keyframe});
}
std::string changed(std::string_view from, std::string_view to) { return replace_all(commented, from, to); }

TEST(SceneEdits, TouchOnlyTheLinesThatTheyMust) {
  EXPECT_EQ(set_colouring(draft(commented), "palette", "ember", 5, std::nullopt),
            changed("palette:   ice", "palette: ember"));
  EXPECT_EQ(set_colouring(draft(commented), "interior", "#102030", 5, std::nullopt),
            changed("# cold\n", "# cold\n  interior: \"#102030\"\n"));
  EXPECT_EQ(set_colouring(draft(commented), "relief", "1", 10, 1), changed("zoom: 8}", "zoom: 8, relief: 1}"));
  EXPECT_EQ(move_keyframe(draft(commented), 2, 12.5), changed("speed: 1", "time: 12.5"));
  EXPECT_EQ(delete_keyframe(draft(commented), 2), changed("  - speed: 1\n    zoom: 64\n", ""));
  EXPECT_EQ(put_keyframe(draft(commented), 20, spot),
            changed("# the end", "  - time: 20\n    centre: [0.25, -1e-30]\n    zoom: 2.5e28\n# the end"));
}

TEST(SceneEdits, LeaveOtherKeyframesShowingWhatTheyDid) {
  for (const std::string& text :
       {commented, std::string("keyframes: [{zoom: 1}, {time: 10, zoom: 8,}, {time: 13, zoom: 64}]"),
        std::string(R"({"keyframes": [{}, {"time": 10, "zoom": 8}, {"time": 13, "zoom": 64}]})"),
        std::string("keyframes:\n- &first\n  zoom: 1\n  centre:\n  - -0.5\n  - 0\n- <<: *first\n  time: 10\n  zoom: "
                    "8\n-\n  time: 13\n  zoom: 64\ncolouring:")}) {
    SCOPED_TRACE(text);
    for (const double time : {0.0, 5.0}) {
      const Shot scene = shot_of(set_colouring(draft(put_keyframe(draft(text), time, {spot.centre, spot.zoom, 45})),
                                               "outline", "0.25", 0, std::nullopt));
      const Keyframe& put = scene.keyframes.at(time > 0 ? 1 : 0);
      const Keyframe& next = scene.keyframes.at(time > 0 ? 2 : 1);
      EXPECT_EQ(std::tie(put.view.centre, put.exact_zoom), std::tie(spot.centre, spot.zoom));
      EXPECT_EQ(put.view.rotation, 45);
      EXPECT_EQ(next.view.centre, point("-0.5", "0"));
      EXPECT_EQ(next.view.rotation, 0);
      EXPECT_EQ(next.colouring.outline, 0.25);
    }
    EXPECT_EQ(shot_of(delete_keyframe(draft(text), 1)).keyframes.at(1).time, 13);
  }
}

TEST(SceneEdits, KeepTheLookThatKeyframesHadOrInherited) {
  const std::string text = R"(fractal: {formula: julia}
keyframes:
  - {constant: [0, 0], ease: linear}
  - {time: 4, constant: [0, 1], offset: 0.8, palette: ["#f00", dark blue]}
  - {time: 6}
)";
  const Keyframe old = shot_of(text).keyframes.at(2);
  const Keyframe added = shot_of(put_keyframe(draft(text), 3, spot)).keyframes.at(1);
  EXPECT_NEAR(added.constant.narrow().im, 0.75, 1e-12);
  EXPECT_DOUBLE_EQ(added.colouring.offset, 0.6);
  EXPECT_TRUE(added.colouring.same_palette(old.colouring));
  const Keyframe heir = shot_of(delete_keyframe(draft(text), 1)).keyframes.at(1);
  EXPECT_EQ(heir.constant, old.constant);
  EXPECT_EQ(heir.colouring.offset, 0.8);
  EXPECT_TRUE(heir.colouring.same_palette(old.colouring));
}

TEST(SceneEdits, KeepTimesThatCameFromASpeed) {
  const std::string text = "keyframes: [{}, {speed: 1, zoom: 1024}, {time: 14, zoom: 1e6}]";
  EXPECT_EQ(shot_of(put_keyframe(draft(text), 10, spot)).keyframes.at(1).time, 10);
  EXPECT_EQ(shot_of(put_keyframe(draft(text), 5, spot)).keyframes.at(2).time, 10);
}

TEST(SceneEdits, KeepCommentsInsideWhatTheyChange) {
  EXPECT_EQ(put_keyframe(draft("keyframes:\n  - centre:\n      re: 0 # one\n      # two\n      im: 1 # three\n"), 0,
                         {point("1", "2"), decimal("1"), 0}),
            "keyframes:\n  # one\n  # two\n  - centre: [1, 2] # three\n");
  EXPECT_EQ(delete_keyframe(draft("keyframes: [\n {}, # one\n {time: 1}, # two\n {time: 2} # three\n ]"), 1),
            "keyframes: [\n {}, # one\n {time: 2} # three\n ]");
}

TEST(SceneEdits, SayWhenAnAnchorIsInTheWay) {
  EXPECT_THAT(
      refusal_of([] { put_keyframe(draft("keyframes: [{centre: &c [0, 1]}, {time: 1, centre: *c}]"), 0, spot); }),
      HasSubstr("shared through an anchor"));
}

TEST(SceneEdits, RefuseAnythingButAPlainValue) {
  for (const auto& [key, value] :
       {std::pair{"offset", "1\nvideo: {audio: x}"}, {"location", "a.kfr"}, {"outline", "7"}})
    EXPECT_THROW(set_colouring(draft(commented), key, value, 0, std::nullopt), InputError) << value;
  for (const char* setting :
       {R"(["colouring", "palette", "../secret.png"])", R"(["video", "audio", {"file": "/a.wav"}])",
        R"(["video", "captions", ".hidden.srt"])", R"(["colouring", "layers", [{"palette": "a/b.map"}]])"}) {
    const auto json = nlohmann::json::parse(setting);
    EXPECT_THAT(refusal_of([&] {
                  set_value(draft(commented), {json[0], json[1], json[2]});
                }),
                HasSubstr("only files beside"));
  }
  EXPECT_THAT(refusal_of([] { move_keyframe(draft(commented), 0, 10); }), HasSubstr("at 10 s already"));
  EXPECT_THAT(refusal_of([] { add_keyframe(draft(commented), 10, spot); }), HasSubstr("at 10 s already"));
}

/// The same scene, as people lay it out.
const std::array<std::string, 4> layouts{
    commented, "{colouring: {palette: ice}, keyframes: [{}, {time: 10, zoom: 8}, {speed: 1, zoom: 64}]}",
    "video:\nkeyframes:\n- palette: ice\n  relief: 0.1\n- {time: 10, zoom: 8}\n- time: 13\n  zoom: 64",
    "keyframes: [\n    {palette: ice},  # one\n    {time: 10, zoom: 8},\n    {time: 13, zoom: 64}]\nvideo: {fps: 5}  # "
    "end\n"};

TEST(SceneEdits, MoveAKeyframePastOthersWithItsViewAndComments) {
  for (const std::string& text : layouts) {
    for (const auto& [index, time, order] :
         {std::tuple{0U, 11.0, "8 1 64 "}, {2U, 3.0, "1 64 8 "}, {1U, 20.0, "1 64 8 "}}) {
      const Shot scene = shot_of(move_keyframe(draft(text), index, time));
      std::string zooms;
      for (const Keyframe& key : scene.keyframes) zooms += key.exact_zoom.text() + ' ';
      EXPECT_EQ(zooms, order) << text;
      EXPECT_TRUE(scene.keyframes[0].colouring.same_palette(shot_of(text).keyframes[0].colouring)) << text;
    }
  }
  EXPECT_THAT(move_keyframe(draft(commented), 0, 11), HasSubstr("  # The start\n  - time: 11\n"));
}

TEST(SceneEdits, LeaveEveryKeyframeItsColoursWhenOnePassesAnother) {
  const std::string text = R"(fractal: {julia: true}
keyframes:
  - {zoom: 1, glow: 0.5}
  - {time: 5, zoom: 2, palette: [red, blue], constant: [0, 1]}
  - {time: 10, zoom: 3, look: chrome, constant: [0.3, 0]}
  - {time: 15, zoom: 4}
)";
  const Shot before = shot_of(text);
  for (std::size_t index = 0; index < 4; ++index) {
    for (const double time : {2, 7, 12, 17}) {
      for (const Keyframe& key : shot_of(move_keyframe(draft(text), index, time)).keyframes) {
        const Keyframe& was = before.keyframes.at(static_cast<std::size_t>(key.exact_zoom.narrow()) - 1);
        EXPECT_TRUE(key.colouring.palette() == was.colouring.palette() && key.colouring.glow == was.colouring.glow &&
                    key.colouring.layers.size() == was.colouring.layers.size() && key.constant == was.constant)
            << move_keyframe(draft(text), index, time);
      }
    }
  }
}

TEST(SceneEdits, KeepCaptionsAsText) {
  for (const std::string& text : layouts) {
    for (const char* words : {"null", "a: b # c", "\"}]\\", "it's\n- two", "“curly”, 1,5 #fff\t*x &y", "深い"}) {
      const nlohmann::json captions{{{"text", words}, {"to", "2"}}, {{"text", words}}};
      std::string edited = set_value(draft(text), {"video", "captions", captions});
      edited = set_value(draft(edited), {"video", "captions", captions});
      edited = set_value(draft(edited), {"video", "fps", 7});
      EXPECT_EQ(settings_json(shot_of(edited), parse_yaml(edited, ""), 0)["video"]["captions"], captions) << edited;
      EXPECT_FALSE(film_of(set_value(draft(edited), {"video", "captions", nullptr})).video.captions);
    }
  }
}

TEST(SceneEdits, LetALookShowWhereverItsKeysWereGiven) {
  const Colouring chrome = shot_of("keyframes: [{look: chrome}]").keyframes[0].colouring;
  for (const std::string& text : layouts) {
    const std::string edited = set_colouring(draft(text), "look", "chrome", 11, std::nullopt);
    const Colouring now = shot_of(edited).keyframes[1].colouring;
    EXPECT_TRUE(now.same_material(chrome) && now.relief == chrome.relief) << edited;
    EXPECT_EQ(shot_of(set_colouring(draft(edited), "gloss", 0.25, 11, std::nullopt)).keyframes[1].colouring.gloss,
              0.25);
  }
}

TEST(SceneEdits, KeepTheCommentOfAKeyThatTheyRemove) {
  EXPECT_EQ(set_colouring(draft(commented), "look", "ink", 0, std::nullopt),
            changed("  palette:   ice   # cold\n", "  look: ink\n  # cold\n"));
}

TEST(SceneEdits, ChangeTheFormulaWithWhatDependsOnIt) {
  const std::string julia = "fractal: {formula: julia}\nkeyframes: [{constant: [0, 1], relief: 1}]";
  const std::string ship = set_value(draft(julia), {"fractal", "formula", "burning-ship"});
  EXPECT_EQ(shot_of(ship).fractal.family, Family::julia);
  EXPECT_EQ(shot_of(set_value(draft(ship), {"fractal", "julia", false})).fractal.formula().steps().size(), 1);
  const std::string buddhabrot = set_value(draft(julia), {"fractal", "formula", "buddhabrot"});
  EXPECT_TRUE(shot_of(buddhabrot).fractal.as<Buddhabrot>());
  EXPECT_FALSE(shot_of(set_value(draft(buddhabrot), {"fractal", "formula", "tricorn"})).fractal.as<Buddhabrot>());
}

TEST(SceneEdits, WorkOnEachShotOfAFilmInEveryLayout) {
  for (const std::string& text : layouts) {
    const Shot before = shot_of(text);
    SceneText film = draft(add_shot(draft(text), spot, 0));
    film.shot = 1;
    film.text = add_keyframe(film, 2, {spot.centre, decimal("5e28")});
    film.text = set_colouring(film, "glow", 0.75, 0, std::nullopt);
    film.text = set_value(film, {"video", "fps", 7});
    film.text = set_dissolve(film, 1, 1);
    film.text = raise_shot(film, 1);
    const Film after = film_of(film.text);
    ASSERT_EQ(after.shots.size(), 2) << film.text;
    EXPECT_EQ(after.video.fps.value(), 7);
    EXPECT_EQ(after.duration(), before.duration() + 4);
    EXPECT_EQ(after.shot(0).keyframes.at(1).colouring.glow, 0.75);
    EXPECT_EQ(after.shot(1).keyframes.back().view.centre, before.keyframes.back().view.centre);
    EXPECT_EQ(after.shot(1).keyframes.back().colouring.glow, before.keyframes.back().colouring.glow);
    EXPECT_EQ(film_of(remove_shot(film, 0)).duration(), before.duration());
  }
}

class Documents : public InFolder {
 protected:
  static void move_last(Document& document, double time, const std::string& gesture = "") {
    document.edit([&](const SceneText& text) { return move_keyframe(text, 2, time); }, {gesture});
  }
};

TEST_F(Documents, SaveInTheFormThatTheFileHad) {
  const TextForm form{"UTF-16LE", "\xff\xfe", "\r\n"};
  write_file("real.yaml", encode_text(commented, form));
  std::filesystem::create_symlink("real.yaml", "scene.yaml");
  Document document("scene.yaml");
  move_last(document, 12);
  EXPECT_TRUE(document.unsaved());
  document.save(false);
  EXPECT_EQ(read_file("real.yaml"), encode_text(changed("speed: 1", "time: 12"), form));
  EXPECT_FALSE(document.unsaved());
}

TEST_F(Documents, UndoAGestureAsOne) {
  write_file("scene.yaml", commented);
  Document document("scene.yaml");
  move_last(document, 11, "drag");
  move_last(document, 12, "drag");
  document.undo();
  EXPECT_FALSE(document.unsaved());
  document.redo();
  EXPECT_EQ(document.scene()->duration(), 12);
}

TEST_F(Documents, FollowAnotherEditorAndNeverOverwriteItUnasked) {
  write_file("scene.yaml", commented);
  Document document("scene.yaml");
  write_file("scene.yaml", changed("zoom: 64", "zom: 64"));
  document.watch();
  EXPECT_THAT(document.error(), HasSubstr("scene.yaml:12:5"));
  EXPECT_EQ(document.scene()->duration(), 13);

  write_file("scene.yaml", commented);
  move_last(document, 20);
  write_file("scene.yaml", commented + "# theirs\n");
  EXPECT_THROW(document.save(false), InputError);
  EXPECT_TRUE(document.conflict());
  EXPECT_THAT(read_file("scene.yaml"), HasSubstr("theirs"));
  EXPECT_THAT(read_file(document.save(true).value()), HasSubstr("theirs"));
  EXPECT_EQ(read_scene("scene.yaml").duration(), 20);
}

TEST_F(Documents, KeepEveryDraftUntilItIsSettled) {
  write_file("scene.yaml", commented);
  for (const double time : {20, 30}) {
    Document document("scene.yaml");
    move_last(document, time);
    document.keep_draft();
  }
  Document document("scene.yaml");
  document.settle_draft(false);
  document.settle_draft(true);
  EXPECT_EQ(document.scene()->duration(), 20);
  document.save(false);
  document.keep_draft();
  EXPECT_THAT(listing(), ::testing::ElementsAre("scene.yaml"));
}

TEST_F(Documents, ShareTheirDraftsAndBookmarksWithAnotherStudio) {
  write_file("scene.yaml", commented);
  Document first("scene.yaml");
  Document second("scene.yaml");
  for (const double time : {20, 30}) {
    move_last(first, time);
    move_last(second, time + 1);
    first.set_bookmarks(nlohmann::json::array({"first"}));
    first.keep_draft();
    if (time == 20) second.set_bookmarks(nlohmann::json::array({"second"}));
    second.keep_draft();
  }
  const Document third("scene.yaml");
  EXPECT_THAT(third.drafts().bookmarks, ::testing::UnorderedElementsAre("first", "second"));
  ASSERT_EQ(third.drafts().left.size(), 2);
  EXPECT_THAT((std::array{third.drafts().left[0].text, third.drafts().left[1].text}),
              ::testing::UnorderedElementsAre(first.text(), second.text()));
}

TEST_F(Documents, KeepAVersionThatIsNewerThanTheDraftWhichReplacesIt) {
  write_file("scene.yaml", commented);
  Document first("scene.yaml");
  move_last(first, 20);
  first.keep_draft();
  write_file("scene.yaml", commented + "# theirs\n");
  Document second("scene.yaml");
  second.settle_draft(true);
  EXPECT_THAT(read_file(second.save(false).value()), HasSubstr("theirs"));
}

TEST_F(Documents, KeepWhatOtherFilesGaveThem) {
  write_file("a.kfr", "Re: -1.7\nIm: 0\nZoom: 9\nIterations: 5000\nFractalType: 1\n");
  write_file("a.map", "0 0 0\n9 9 9\n");
  const std::string text = "keyframes: [{location: a.kfr}, {time: 1, layers: [{palette: a.map}]}]";
  const Shot left = shot_of(delete_keyframe(draft(text), 0));
  EXPECT_TRUE(left.fractal == shot_of(text).fractal && left.video.flip == film_of(text).video.flip);
  EXPECT_EQ(settings_json(shot_of(text), parse_yaml(text, ""), 1)["colouring"]["layers"][0]["palette"], "a.map");
  const std::string moved = "video: {audio: gone.wav}\nmusic: [{follow: bass, drive: glow, by: 1}]\nkeyframes: [{}]";
  EXPECT_FALSE(film_of(set_value(draft(moved), {"video", "audio", nullptr})).video.audio);
}

TEST_F(Documents, LeaveALaterReleasesDraftAlone) {
  write_file(".scene.yaml.draft", R"({"version": 2})");
  Document document("scene.yaml");
  document.edit([](const SceneText& text) { return add_keyframe(text, 1, spot); });
  document.keep_draft();
  EXPECT_THAT(document.drafts().trouble(), HasSubstr("later release"));
  EXPECT_EQ(read_file(".scene.yaml.draft"), R"({"version": 2})");
}

}  // namespace
}  // namespace mandelreel::testing
