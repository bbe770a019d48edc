// What every system's files in base/platform must do alike.

#include <future>
#include <thread>

#include "base/platform/encodings.h"
#include "base/platform/flush_to_zero.h"
#include "support/support.h"

namespace mandelreel::testing {
namespace {

using Platform = InFolder;

TEST_F(Platform, ReplacesAFileThatIsOpen) {
  write_file("film", "old");
  File reader = open_file("film", Opening::read);
  write_file("film", "new");
  EXPECT_EQ(read_file("film"), "new");
  EXPECT_EQ(std::fgetc(reader.get()), 'o');
  reader.reset();
  EXPECT_EQ(listing(), std::vector<std::string>{"film"});
}

TEST_F(Platform, DoesNotReplaceAFolder) {
  std::filesystem::create_directory("folder");
  write_file("file", "text");
  EXPECT_FALSE(rename_over("file", "folder"));
  EXPECT_EQ(listing(), (std::vector<std::string>{"file", "folder"}));
}

TEST_F(Platform, GivesANameOnlyIfItIsFree) {
  write_file("first", "1");
  write_file("second", "2");
  EXPECT_TRUE(rename_if_free("first", "name"));
  EXPECT_FALSE(rename_if_free("second", "name"));
  EXPECT_EQ(read_file("name"), "1");
}

TEST_F(Platform, LocksStopOnlyOtherLocks) {
  write_file("lock", "text");
  File first = open_file("lock", Opening::update_or_create);
  const File second = open_file("lock", Opening::update);
  EXPECT_EQ(try_lock(*first), LockResult::taken);
  EXPECT_EQ(try_lock(*second), LockResult::held_by_another);
  EXPECT_EQ(read_file("lock"), "text");
  first.reset();
  EXPECT_EQ(try_lock(*second), LockResult::taken);
}

TEST_F(Platform, AFoldersLockIsWaitedForAndLeavesNothing) {
  File held = lock_folder(".");
  std::atomic<bool> released = false;
  std::future<bool> waited = std::async(std::launch::async, [&] { return lock_folder(".") && released; });
  static_cast<void>(waited.wait_for(std::chrono::milliseconds(20)));
  released = true;
  held.reset();
  EXPECT_TRUE(waited.get());
  EXPECT_TRUE(listing().empty());
}

TEST_F(Platform, TellsThatAnOpenFileIsRemoved) {
  const File file = open_file("file", Opening::create);
  EXPECT_FALSE(open_file("file", Opening::create));
  EXPECT_FALSE(is_removed(*file, "file"));
  std::filesystem::remove("file");
  // On Windows the name may stay until the file is closed.
  EXPECT_NE(is_removed(*file, "file"), std::filesystem::exists("file"));
}

TEST_F(Platform, WritesEveryByteUnderLongNamesInAnyScript) {
  Path path;
  for (int i = 0; i < 12; ++i) path /= "Mes vidéos 動画 🌀 of a long name";
  path /= "é 動.bin";
  const std::string bytes("\r\n\n\x1a\0\xff", 6);
  prepare_output(path);
  write_file(path, bytes);
  EXPECT_EQ(read_file(std::filesystem::absolute(path)), bytes);
  EXPECT_EQ(listing(path.parent_path()), std::vector<std::string>{"é 動.bin"});
}

TEST(Transcoding, IsExactOrRefused) {
  using namespace std::string_literals;
  EXPECT_EQ(transcode("é🌀", "UTF-8", "UTF-16BE"), "\x00\xe9\xd8\x3c\xdf\x00"s);
  EXPECT_EQ(transcode("\x00\xf3\x01\x00"s, "UTF-32LE", "UTF-8"), "🌀");
  EXPECT_EQ(transcode("\x93\xae", "CP932", "UTF-8"), "動");
  EXPECT_EQ(transcode("ж", "UTF-8", "windows-1251"), "\xe6");
  EXPECT_EQ(transcode("", "UTF-8", "ISO-8859-2"), "");
  EXPECT_EQ(transcode("ā", "UTF-8", "WINDOWS-1252"), std::nullopt);
  EXPECT_EQ(transcode("\x81", "WINDOWS-1252", "UTF-8"), std::nullopt);
  EXPECT_EQ(transcode("\xc3", "UTF-8", "UTF-8"), std::nullopt);
  EXPECT_EQ(transcode("\x3c\xd8 \x00"s, "UTF-16LE", "UTF-8"), std::nullopt);
  EXPECT_EQ(transcode("a", "no-such", "UTF-8"), std::nullopt);
}

TEST(ThreadLocalObjects, AreStillWholeWhenDestroyed) {
  struct Noted {
    std::array<int, 64> values{};
    int* total = nullptr;

    ~Noted() { *total = std::accumulate(values.begin(), values.end(), 0); }
  };
  int total = 0;
  std::thread([&] {
    thread_local Noted noted;
    noted.values.fill(1);
    noted.total = &total;
  }).join();
  EXPECT_EQ(total, 64);
}

TEST(FlushingToZero, LastsForItsScope) {
  const volatile double least = std::numeric_limits<double>::min();
  volatile double half = 0;
  {
    const FlushToZero flushing;
    half = least / 2;
  }
  EXPECT_EQ(half, 0);
  half = least / 2;
  EXPECT_GT(half, 0);
}

}  // namespace
}  // namespace mandelreel::testing
