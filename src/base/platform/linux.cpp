// What Linux does otherwise than macOS. The rest is in posix.cpp.

#include <malloc.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#include <cstdlib>

#include "base/platform/memory.h"
#include "base/platform/posix.h"
#include "base/platform/programs.h"

namespace mandelreel {

#ifdef __GLIBC__
void spare_address_space() {
  if (rlimit space{}; getrlimit(RLIMIT_AS, &space) == 0 && space.rlim_cur != RLIM_INFINITY) mallopt(M_ARENA_MAX, 1);
}

void keep_freed_memory() {
  mallopt(M_MMAP_THRESHOLD, 32 << 20);
  mallopt(M_TRIM_THRESHOLD, 256 << 20);
  mallopt(M_TOP_PAD, 64 << 20);  // Without it, other threads' heaps go back as soon as they are empty.
}

void release_freed_memory() { malloc_trim(0); }
#else
void spare_address_space() {}
void keep_freed_memory() {}
void release_freed_memory() {}
#endif

void prefer_huge_pages(void* start, std::size_t bytes) { madvise(start, bytes, MADV_HUGEPAGE); }

Path own_program() {
  // In the release archive a script starts the program, through the archive's own dynamic loader.
  const char* script = std::getenv("MANDELREEL_PROGRAM");
  return std::filesystem::canonical(script != nullptr ? script : "/proc/self/exe");
}

std::vector<char*> posix::child_environment() {
  // The archive's script sets these for its own libraries.
  const bool archived = std::getenv("MANDELREEL_PROGRAM") != nullptr;
  std::vector<char*> all;
  for (char** variable = environ; *variable != nullptr; ++variable) {
    const std::string_view text = *variable;
    if (!archived || !(text.starts_with("MANDELREEL_PROGRAM=") || text.starts_with("GCONV_PATH=") ||
                       text.starts_with("FONTCONFIG_FILE=")))
      all.push_back(*variable);
  }
  all.push_back(nullptr);
  return all;
}

const char* posix::address_opener() { return "xdg-open"; }

int posix::sync(int handle) { return fsync(handle); }

}  // namespace mandelreel
