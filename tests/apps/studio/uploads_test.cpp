#include "apps/studio/editing/uploads.h"

#include "support/support.h"

namespace mandelreel::testing {
namespace {

using Uploading = InFolder;

TEST_F(Uploading, GoesBesideTheSceneUnderASafeNameAndReplacesNothing) {
  Uploads uploads;
  EXPECT_EQ(uploads.add("", {"../..\\.My $(song); 曲.FLAC", 4, 0, "ab"}), std::nullopt);
  EXPECT_EQ(uploads.add("", {"../..\\.My $(song); 曲.FLAC", 4, 2, "cd"}), "My-song-曲.flac");
  EXPECT_EQ(uploads.add("", {"My-song-曲.flac", 4, 0, "abcd"}), "My-song-曲.flac");
  EXPECT_EQ(uploads.add("", {"My-song-曲.flac", 4, 0, "else"}), "My-song-曲-2.flac");
  EXPECT_EQ(read_file("My-song-曲.flac"), "abcd");
  EXPECT_EQ(listing().size(), 2);
}

TEST_F(Uploading, RefusesOtherKindsAndSizes) {
  Uploads uploads;
  EXPECT_THAT(refusal_of([&] { uploads.add("", {"run.sh", 1, 0, "a"}); }), HasSubstr("not a song"));
  EXPECT_THAT(refusal_of([&] { uploads.add("", {"a.wav", max_upload_bytes + 1, 0, "a"}); }), HasSubstr("over 1 GiB"));
  EXPECT_THROW(uploads.add("", {"a.wav", 1, 0, "more than it said"}), InputError);
  EXPECT_THROW(uploads.add("", {"a.wav", 9, 5, "a"}), InputError);
  EXPECT_FALSE(std::filesystem::exists("a.wav"));
}

}  // namespace
}  // namespace mandelreel::testing
