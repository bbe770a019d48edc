// Opens every scene of the gallery and the manual in the studio, and asks for each thing that the page asks for.

#include <regex>
#include <set>

#include "apps/studio/assets.h"
#include "apps/studio/session.h"
#include "support/manual.h"
#include "support/support.h"

namespace mandelreel::testing {
namespace {

/// Stands in for the page. An error other than a refusal, which the server would answer with 500, fails the test.
class Visitor {
 public:
  explicit Visitor(const Path& scene) : session_(scene, 0, false) {}

  void ask_everything() {
    const Json state = ask("state");
    ASSERT_EQ(state.at("document").at("error"), "");
    for (const char* action : {"schema", "palettes", "starts"}) ask(action);
    for (std::size_t shot = 0; shot < std::max<std::size_t>(1, state.at("scene").at("shots").size()); ++shot)
      visit_shot(shot == 0 ? state : ask("show-shot", {{"index", shot}}));
    ask_unless_refused("drives");
    ask_unless_refused("sound", {{"time", 0}, {"seconds", 0.1}});
    const Json order{{"format", "gif"}, {"size", "scene"}, {"quality", "draft"}};
    ask("command", order);
    ask_unless_refused("estimate", order);
    ask("place", {{"text", "-0.75, 0.1, 3"}, {"adopt", false}});
    ask("save");
    ask("open", {{"name", Path(state.at("document").at("file").get<std::string>()).filename().string()}});
    for (const char* action : {"cancel-search", "cancel-render"}) ask(action);
  }

  std::set<std::string> asked;

 private:
  Json ask(const std::string& action, const Json& request = Json::object()) {
    SCOPED_TRACE(action + ' ' + request.dump());
    asked.insert(action);
    const Session::Answer answer = session_.answer(action, request);
    EXPECT_TRUE(action != "picture" || answer.body.starts_with("\xff\xd8"));
    return answer.type == "application/json" ? Json::parse(answer.body) : Json();
  }

  /// For what only some scenes have.
  void ask_unless_refused(const std::string& action, const Json& request = Json::object()) {
    refusal_of([&] { ask(action, request); });
  }

  void visit_shot(const Json& state) {
    const double duration = state.at("scene").at("duration");
    ask("tracks", {{"from", 0}, {"to", duration + 1}, {"columns", 20}});
    for (const double time : {0.0, duration * 0.4, duration}) {
      EXPECT_TRUE(ask("settings", {{"time", time}}).contains("colouring"));
      const Json camera = ask("camera", {{"time", time}});
      EXPECT_TRUE(std::regex_match(camera.at("colouring").at("method").get<std::string>(), std::regex("[ -~]+")));
      ask("picture", picture_request("stage", camera, time, true));
    }
    const Json camera = ask("camera", {{"time", 0}});
    ask("picture", picture_request("stage", camera, 0, false));
    for (const char* channel : {"thumbnail", "look"}) ask("picture", picture_request(channel, camera, 0, true));
    if (state.at("scene").at("julia").get<bool>()) ask("picture", picture_request("constant", camera, 0, false));
    for (const char* action : {"unskew", "nearest-copy"}) ask_unless_refused(action, {{"view", camera.at("view")}});
    ask("add-bookmark", {{"name", "Here"}, {"view", camera.at("view")}, {"time", 0}});
    ask_unless_refused("set", {{"section", "colouring"}, {"key", "glow"}, {"value", 0.5}, {"time", 0}});
    ask("undo");
  }

  static Json picture_request(const char* channel, const Json& camera, double time, bool on_path) {
    return {{"channel", channel}, {"view", camera.at("view")}, {"time", time}, {"onPath", on_path},
            {"writing", on_path}, {"name", "chrome"},          {"width", 32},  {"height", 18},
            {"density", 1}};
  }

  Session session_;
};

class InTheStudio : public InFolder, public ::testing::WithParamInterface<Path> {};
class GalleryInTheStudio : public InTheStudio {};
class ManualInTheStudio : public InTheStudio {};
using StudioVisitor = InFolder;

std::vector<Path> pages_with_scenes() {
  std::vector<Path> pages = manual_pages();
  std::erase_if(
      pages, [](const Path& page) { return std::ranges::count(code_blocks(page), "yaml", &CodeBlock::language) == 0; });
  return pages;
}

INSTANTIATE_TEST_SUITE_P(Scenes, GalleryInTheStudio, ::testing::ValuesIn(gallery_scenes()));
INSTANTIATE_TEST_SUITE_P(Docs, ManualInTheStudio, ::testing::ValuesIn(pages_with_scenes()));

TEST_P(GalleryInTheStudio, AnswersEverything) {
  bring_example_files();
  Visitor(GetParam()).ask_everything();
}

TEST_P(ManualInTheStudio, AnswersEverything) {
  bring_example_files();
  for (const CodeBlock& block : code_blocks(GetParam())) {
    SCOPED_TRACE(block.text);
    if (block.language == "yaml") Visitor(save_as_scene(block.text)).ask_everything();
  }
}

TEST_F(StudioVisitor, AsksAllThatThePageDoes) {
  write_file("a.yaml", "colouring: {method: count/40}\nkeyframes: [{}]");
  EXPECT_EQ(Json::parse(Session("a.yaml", 0, false).answer("camera", {{"time", 0}}).body).at("colouring").at("method"),
            "count/40");
  Visitor visitor("a.yaml");
  visitor.ask_everything();
  // These two do not depend on the scene, or are the command line's own work. The browser's tests make both.
  visitor.asked.insert({"take-back-upload", "render"});
  const std::regex question(R"re(\b(?:ask|post)\("([a-z-]+)")re");
  int found = 0;
  for (const Asset& asset : studio_assets()) {
    for (std::cregex_iterator at(asset.bytes.begin(), asset.bytes.end(), question), end; at != end; ++at, ++found)
      EXPECT_THAT(visitor.asked, ::testing::Contains(at->str(1))) << asset.name;
  }
  EXPECT_GT(found, 20);
}

}  // namespace
}  // namespace mandelreel::testing
