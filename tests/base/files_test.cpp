#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "support/support.h"

namespace {
thread_local std::function<void(int)> on_sync;
}  // namespace

// It takes the C library's place in this program, since nothing else shows whether a sync happened.
extern "C" int fsync(int fd) {
  if (on_sync) on_sync(fd);
  return static_cast<int>(syscall(SYS_fsync, fd));
}

namespace mandelreel::testing {
namespace {

using Files = InFolder;

TEST_F(Files, AreSyncedAndThenSoIsTheirFolder) {
  std::string synced;
  on_sync = [&](int handle) {
    struct stat status {};
    fstat(handle, &status);
    synced += std::string(S_ISDIR(status.st_mode) ? "folder" : "file") +
              (std::filesystem::exists("new/a") ? " after, " : " before, ");
  };
  prepare_output("new/a");
  write_file("new/a", "text");
  on_sync = nullptr;
  EXPECT_EQ(synced, "folder before, file before, folder after, ");
}

}  // namespace
}  // namespace mandelreel::testing
