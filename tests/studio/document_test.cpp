#include "studio/document.h"

#include "base/text.h"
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
      const Scene scene = scene_of(set_colouring(draft(put_keyframe(draft(text), time, {spot.centre, spot.zoom, 45})),
                                                 "outline", "0.25", 0, std::nullopt));
      const Keyframe& put = scene.keyframes.at(time > 0 ? 1 : 0);
      const Keyframe& next = scene.keyframes.at(time > 0 ? 2 : 1);
      EXPECT_EQ(std::tie(put.view.centre, put.exact_zoom), std::tie(spot.centre, spot.zoom));
      EXPECT_EQ(put.view.rotation, 45);
      EXPECT_EQ(next.view.centre, point("-0.5", "0"));
      EXPECT_EQ(next.view.rotation, 0);
      EXPECT_EQ(next.colouring.outline, 0.25);
    }
    EXPECT_EQ(scene_of(delete_keyframe(draft(text), 1)).keyframes.at(1).time, 13);
  }
}

TEST(SceneEdits, KeepTheLookThatKeyframesHadOrInherited) {
  const std::string text = R"(fractal: {formula: julia}
keyframes:
  - {constant: [0, 0], ease: linear}
  - {time: 4, constant: [0, 1], offset: 0.8, palette: ["#f00", dark blue]}
  - {time: 6}
)";
  const Keyframe old = scene_of(text).keyframes.at(2);
  const Keyframe added = scene_of(put_keyframe(draft(text), 3, spot)).keyframes.at(1);
  EXPECT_NEAR(added.constant.narrow().im, 0.75, 1e-12);
  EXPECT_DOUBLE_EQ(added.colouring.offset, 0.6);
  EXPECT_TRUE(added.colouring.same_palette(old.colouring));
  const Keyframe heir = scene_of(delete_keyframe(draft(text), 1)).keyframes.at(1);
  EXPECT_EQ(heir.constant, old.constant);
  EXPECT_EQ(heir.colouring.offset, 0.8);
  EXPECT_TRUE(heir.colouring.same_palette(old.colouring));
}

TEST(SceneEdits, KeepTimesThatCameFromASpeed) {
  const std::string text = "keyframes: [{}, {speed: 1, zoom: 1024}, {time: 14, zoom: 1e6}]";
  EXPECT_EQ(scene_of(put_keyframe(draft(text), 10, spot)).keyframes.at(1).time, 10);
  EXPECT_EQ(scene_of(put_keyframe(draft(text), 5, spot)).keyframes.at(2).time, 10);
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
  for (const auto& [key, value] : {std::pair{"palette", "secret.png"},
                                   {"offset", "1\nvideo: {audio: x}"},
                                   {"location", "a.kfr"},
                                   {"outline", "7"}}) {
    EXPECT_THROW(set_colouring(draft(commented), key, value, 0, std::nullopt), InputError) << value;
  }
  EXPECT_THROW(move_keyframe(draft(commented), 0, 11), InputError);
}

class Documents : public InFolder {
 protected:
  static void move_last(Document& document, double time, const std::string& gesture = "") {
    document.edit([&](const SceneText& text) { return move_keyframe(text, 2, time); }, gesture);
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
  document.save(true);
  EXPECT_EQ(read_scene("scene.yaml").duration(), 20);
}

}  // namespace
}  // namespace mandelreel::testing
