// What the program must do on Windows alone.

#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "apps/studio/http.h"
#include "base/platform/windows.h"
#include "base/text.h"
#include "support/clips.h"
#include "support/program.h"
#include "support/support.h"

namespace mandelreel::testing {
namespace {

namespace fs = std::filesystem;
using ::testing::HasSubstr;

class OnWindows : public InFolder {
 protected:
  void SetUp() override {
    InFolder::SetUp();
    write_file("scene.yaml", dive_text("video: {size: 64x36, fps: 10}", 2));
  }
};

TEST_F(OnWindows, TakesDriveLettersBackslashesAndLongNamesInArgumentsAndScenes) {
  Path folder = fs::current_path();
  for (int i = 0; i < 9; ++i) folder /= "Mes vidéos 動画 🌀 of a long name";
  fs::create_directories(folder / "sub");
  write_tone(folder / "sub" / "é.wav", 1, 3);
  write_file(folder / "a.srt", "1\r\n00:00:00,000 --> 00:00:01,000\r\nÉté\r\n");
  write_file(folder / "動.yaml",
             dive_text(fmt::format(R"(video: {{size: 64x36, fps: 10, audio: sub\é.wav, captions: '{}'}})",
                                   (folder / "a.srt").string()),
                       2));
  for (const char* name : {"é.mp4", "é.webm", "é.mov", "é.mkv", "é.gif", "é.webp", R"(é\%03d.exr)"}) {
    const Outcome outcome = shell(fmt::format("mandelreel render {} -o {}", shell_word((folder / "動.yaml").string()),
                                              shell_word((folder / name).string())));
    EXPECT_EQ(outcome.status, 0) << outcome.errors;
  }
  EXPECT_EQ(decode_clip(folder / "é.webm").frames.size(), 20);
  EXPECT_FALSE(decode_sound(folder / "é.mp4").empty());
  EXPECT_EQ(listing(folder / "é").size(), 20);
}

TEST_F(OnWindows, ReadsTheCommonKindsOfSound) {
  for (const char* made : {"a.mp3", "a.m4a", "a.aac", "a.ogg", "a.opus", "a.flac", "a.wma", "a.aiff", "a.caf", "a.wv",
                           "a.ac3", "-c:a alac b.m4a", "-c:a pcm_f32le b.wav"}) {
    ASSERT_EQ(shell(fmt::format("ffmpeg -f lavfi -i sine=d=3 {}", made)).status, 0);
    const Outcome outcome = shell(fmt::format("mandelreel render scene.yaml --audio {} -o a.mkv", words(made).back()));
    EXPECT_EQ(outcome.status, 0) << outcome.errors;
    EXPECT_GT(std::ranges::max(decode_sound("a.mkv")), 0.05) << made;
  }
}

TEST_F(OnWindows, JoinExpandsWildcardsAndTakesAPartFromLinux) {
  const Outcome outcome = shell(R"(mkdir parts; "$LINUX_PROGRAM" render scene.yaml --part 1/2 -o parts/1.mp4 &&
      mandelreel render scene.yaml --part 2/2 -o parts/2.mp4 && mandelreel join 'parts\*.mp4' -o here.mp4 &&
      "$LINUX_PROGRAM" join parts/*.mp4 -o there.mp4)");
  ASSERT_EQ(outcome.status, 0) << outcome.errors;
  EXPECT_EQ(decode_clip("here.mp4").frames.size(), 20);
  EXPECT_EQ(decode_clip("there.mp4").frames.size(), 20);
}

TEST_F(OnWindows, AFilmThatAPlayerHoldsIsAClearErrorAndLosesNothing) {
  write_file("film.mkv", "old");
  HANDLE player = CreateFileW(L"film.mkv", GENERIC_READ, FILE_SHARE_READ, nullptr, OPEN_EXISTING, 0, nullptr);
  const Outcome refused = shell("mandelreel render scene.yaml -o film.mkv");
  CloseHandle(player);
  EXPECT_EQ(refused.status, 1);
  EXPECT_THAT(refused.errors, HasSubstr("another program has it open; close it there"));
  EXPECT_EQ(read_file("film.mkv"), "old");
  EXPECT_THAT(shell("mandelreel render scene.yaml -o film.mkv").errors, HasSubstr("20 of 20 frames are done"));
  EXPECT_EQ(listing(), (std::vector<std::string>{"film.mkv", "scene.yaml"}));
}

TEST_F(OnWindows, RefusesNamesThatAreNoFiles) {
  EXPECT_THAT(shell("mandelreel render scene.yaml -o con.mp4").errors, HasSubstr("CON is a device"));
  EXPECT_THAT(shell("mandelreel frame scene.yaml -o 'title: part.png'").errors, HasSubstr("allows no :"));
  EXPECT_EQ(shell("mandelreel render scene.yaml -o C:here.mp4").status, 0);
  EXPECT_EQ(listing(), (std::vector<std::string>{"here.mp4", "scene.yaml"}));
  EXPECT_THAT(refusal_of([] { film_of(R"(video: {audio: "C:\Users\song.mp3"})"); }), HasSubstr("single quotes"));
}

TEST_F(OnWindows, RefusesWhatItLacks) {
  EXPECT_THAT(shell("mandelreel submit scene.yaml --parts 2 -o a.mp4").errors,
              HasSubstr("Slurm does not run on Windows"));
  EXPECT_THAT(shell("mandelreel render scene.yaml --codec h265").errors,
              HasSubstr("for .mp4 it has --codec h264 or vp9"));
}

TEST(WordsForWindows, AreQuotedAsItsProgramsReadThem) {
  EXPECT_EQ(typed_word(R"(C:\films\a.yaml)"), R"(C:\films\a.yaml)");
  EXPECT_EQ(typed_word(R"(my films\)"), R"("my films\\")");
  EXPECT_EQ(typed_word(R"(a\"b)"), R"("a\\\"b")");
}

/// Starts the program as Explorer does, in a console of its own, and returns the state of the studio that it opens. The
/// browser is a stand-in that writes its address in a file.
nlohmann::json studio_from_explorer(const Path& dropped = {}) {
  const Path opened = Path(PROGRAM_PATH).replace_filename("opened");
  fs::remove(opened);
  std::wstring line =
      windows::wide(typed_word(PROGRAM_PATH ".exe") + (dropped.empty() ? "" : ' ' + typed_word(dropped.string())));
  STARTUPINFOW start{.cb = sizeof start};
  PROCESS_INFORMATION process{};
  CreateProcessW(nullptr, line.data(), nullptr, nullptr, FALSE, CREATE_NO_WINDOW, nullptr, nullptr, &start, &process);
  for (int turn = 0; turn < 3000 && !fs::exists(opened) && WaitForSingleObject(process.hProcess, 10) == WAIT_TIMEOUT;)
    ++turn;
  std::string state = "{}";
  if (fs::exists(opened)) {
    const std::string address = read_file(opened);
    const std::size_t root = address.find('/', 8);
    httplib::Client client(address.substr(0, root));
    if (const auto answer = client.Post(address.substr(root) + "api/state", "{}", "application/json"))
      state = answer->body;
  }
  TerminateProcess(process.hProcess, 0);
  WaitForSingleObject(process.hProcess, INFINITE);
  return nlohmann::json::parse(state);
}

TEST_F(OnWindows, ExplorerOpensTheStudioWithWhatIsDropped) {
  EXPECT_EQ(studio_from_explorer().at("choosing"), true);

  const nlohmann::json with_scene = studio_from_explorer(fs::absolute("scene.yaml"));
  EXPECT_EQ(with_scene.at("choosing"), false);
  EXPECT_THAT(with_scene.at("document").dump(), HasSubstr("scene.yaml"));

  write_tone("ma chanson é.wav", 1, 3);
  const std::string name = studio_from_explorer(fs::absolute("ma chanson é.wav")).at("offered");
  EXPECT_EQ(read_file(Path(_wgetenv(L"USERPROFILE")) / "Videos" / "Mandelreel" / name), read_file("ma chanson é.wav"));
}

}  // namespace
}  // namespace mandelreel::testing
