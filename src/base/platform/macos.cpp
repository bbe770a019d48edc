// What macOS does otherwise than Linux. The rest is in posix.cpp.

#include <crt_externs.h>
#include <fcntl.h>
#include <mach-o/dyld.h>
#include <unistd.h>

#include "base/platform/memory.h"
#include "base/platform/posix.h"
#include "base/platform/programs.h"

namespace mandelreel {

void spare_address_space() {}
void keep_freed_memory() {}
void release_freed_memory() {}
void prefer_huge_pages(void* /*start*/, std::size_t /*bytes*/) {}

Path own_program() {
  std::uint32_t size = 0;
  _NSGetExecutablePath(nullptr, &size);
  std::string path(size, 0);
  _NSGetExecutablePath(path.data(), &size);
  return std::filesystem::canonical(path.c_str());
}

std::vector<char*> posix::child_environment() {
  std::vector<char*> all;
  for (char** variable = *_NSGetEnviron(); *variable != nullptr; ++variable) all.push_back(*variable);
  all.push_back(nullptr);
  return all;
}

const char* posix::address_opener() { return "open"; }

// Here `fsync` leaves the data in the disk's cache. Some file systems have nothing better.
int posix::sync(int handle) { return fcntl(handle, F_FULLFSYNC) == 0 ? 0 : fsync(handle); }

}  // namespace mandelreel
