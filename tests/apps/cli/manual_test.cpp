#include "support/manual.h"
#include "base/text.h"
#include "support/program.h"
#include "support/support.h"

namespace mandelreel::testing {
namespace {

namespace fs = std::filesystem;

const Path source = SOURCE_FOLDER;

class EachFile : public InFolder, public ::testing::WithParamInterface<Path> {};
using Gallery = EachFile;
class Page : public EachFile {};
using Manual = InFolder;

INSTANTIATE_TEST_SUITE_P(Scenes, Gallery, ::testing::ValuesIn(gallery_scenes()));
INSTANTIATE_TEST_SUITE_P(Docs, Page, ::testing::ValuesIn(manual_pages()));

TEST_P(Gallery, RendersWithoutAWarning) {
  const Film scene = read_scene(source / GetParam());
  // A PNG holds no HDR, and a sphere has a shape of its own.
  const std::string file = shell_word((source / GetParam()).string()) + " --set video.hdr=none --size " +
                           (scene.video.projection == Projection::sphere ? "72x36" : "64x36");
  const std::int64_t last = scene.frame_count() - 1 - std::llround(scene.video.fade.out * scene.video.fps.value());
  const Outcome outcome = shell(last < 0 ? "mandelreel frame -q -o f/a.png " + file
                                         : "mandelreel render -q -o f/%d.png --frames " + std::to_string(last - 2) +
                                               ":" + std::to_string(last + 1) + " " + file);
  EXPECT_EQ(outcome.errors, scene.video.audio ? "this format has no sound, so the soundtrack is left out\n" : "");
  ASSERT_EQ(listing("f").size(), last < 0 ? 1 : 3);
  const Picture picture = read_png("f/" + listing("f").back());
  Picture flat(picture.size, 8);
  flat.fill(all_of(picture.size), picture.get(0, 0));
  // The classic 16 greys follow the count, and most of that picture escapes within the darkest few.
  EXPECT_LT(psnr(picture, flat), GetParam().stem() == "grey-16" ? 24 : 22);
}

/// Runs a page's `sh` blocks in order, made small and short, and reads its `yaml` blocks as scenes.
TEST_P(Page, ShowsOnlyCommandsAndScenesThatWork) {
  bring_example_files();
  for (const CodeBlock& block : code_blocks(GetParam())) {
    if (block.language == "yaml") {
      EXPECT_EQ(refusal_of([&] { read_scene(save_as_scene(block.text)); }), "no error") << block.text;
    }
    if (block.language != "sh") continue;
    const Outcome outcome = shell("set -e; source ./shrink.sh\n" + block.text);
    EXPECT_EQ(outcome.status, 0) << block.text << outcome.errors;
  }
}

TEST_P(Page, LinksOnlyToFilesThatExist) {
  const std::string text = read_file(source / GetParam());
  for (std::size_t at = text.find("]("); at != std::string::npos; at = text.find("](", at + 2)) {
    const std::string target = text.substr(at + 2, text.find_first_of(")#", at) - at - 2);
    EXPECT_TRUE(target.starts_with("http") || fs::exists((source / GetParam()).parent_path() / target)) << target;
  }
}

TEST_F(Manual, HoldsWhatTheCodeSays) {
  EXPECT_EQ(read_file(source / "docs/scene.schema.json"), shell("mandelreel docs schema").output);
  EXPECT_THAT(read_file(source / "docs/scenes.md"), HasSubstr(shell("mandelreel docs keys").output));
  EXPECT_THAT(read_file(source / "docs/commands.md"), HasSubstr(shell("mandelreel docs commands").output));
}

TEST_F(Manual, SchemaAcceptsTheGalleryAndRefusesASlip) {
  write_file("slip.yaml", "keyframes: [{zom: 2}]");
  const auto valid = [](const std::string& scenes) {
    return shell(
               "/usr/bin/python3 -c 'import json, jsonschema, sys, yaml\nfor name in sys.argv[2:]: "
               "jsonschema.validate(yaml.safe_load(open(name)), json.load(open(sys.argv[1])))' " +
               shell_word((source / "docs/scene.schema.json").generic_string()) + ' ' + scenes)
               .status == 0;
  };
  EXPECT_TRUE(valid(shell_word(source.string()) + "/scenes/{,*/}*.yaml"));
  EXPECT_FALSE(valid("slip.yaml"));
}

TEST_F(Manual, BashCompletesCommandsAndOptions) {
  const std::string complete =
      "source <(mandelreel docs bash); COMP_WORDS=(mandelreel render --cac); COMP_CWORD=2; _mandelreel; echo "
      "\"${COMPREPLY[*]}\"";
  EXPECT_EQ(shell(complete).output, "--cache --cache-size\n");
}

}  // namespace
}  // namespace mandelreel::testing
