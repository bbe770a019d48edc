#include "base/platform.h"

#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#include <cstdlib>

#ifdef __GLIBC__
#include <malloc.h>
#endif
#ifdef __APPLE__
#include <crt_externs.h>
#include <mach-o/dyld.h>
#endif
#ifdef __SSE2__
#include <xmmintrin.h>
#endif

namespace mandelreel {
namespace {

#if defined(__SSE2__)
constexpr std::uint64_t flush_bits = 0x8040;  // Flush-to-zero for results, and denormals-are-zero for operands.
std::uint64_t float_control() { return _mm_getcsr(); }
void set_float_control(std::uint64_t bits) { _mm_setcsr(static_cast<unsigned>(bits)); }
#elif defined(__aarch64__)
constexpr std::uint64_t flush_bits = 1U << 24;
std::uint64_t float_control() {
  std::uint64_t bits = 0;
  asm volatile("mrs %0, fpcr" : "=r"(bits));
  return bits;
}
void set_float_control(std::uint64_t bits) { asm volatile("msr fpcr, %0" : : "r"(bits)); }
#else
constexpr std::uint64_t flush_bits = 0;
std::uint64_t float_control() { return 0; }
void set_float_control(std::uint64_t /*bits*/) {}
#endif

}  // namespace

void spare_address_space() {
#ifdef __GLIBC__
  if (rlimit space{}; getrlimit(RLIMIT_AS, &space) == 0 && space.rlim_cur != RLIM_INFINITY) mallopt(M_ARENA_MAX, 1);
#endif
}

void keep_freed_memory() {
#ifdef __GLIBC__
  mallopt(M_MMAP_THRESHOLD, 32 << 20);
  mallopt(M_TRIM_THRESHOLD, 256 << 20);
  mallopt(M_TOP_PAD, 64 << 20);  // Without it, other threads' heaps go back as soon as they are empty.
#endif
}

void release_freed_memory() {
#ifdef __GLIBC__
  malloc_trim(0);
#endif
}

void prefer_huge_pages([[maybe_unused]] void* start, [[maybe_unused]] std::size_t bytes) {
#ifdef MADV_HUGEPAGE
  madvise(start, bytes, MADV_HUGEPAGE);
#endif
}

#ifdef __APPLE__
Path own_program() {
  std::uint32_t size = 0;
  _NSGetExecutablePath(nullptr, &size);
  std::string path(size, 0);
  _NSGetExecutablePath(path.data(), &size);
  return std::filesystem::canonical(path.c_str());
}
const char* address_opener() { return "open"; }
#else
Path own_program() {
  // In the release archive a script starts the program, through the archive's own dynamic loader.
  const char* script = std::getenv("MANDELREEL_PROGRAM");
  return std::filesystem::canonical(script != nullptr ? script : "/proc/self/exe");
}
const char* address_opener() { return "xdg-open"; }
#endif

std::vector<char*> environment() {
#ifdef __APPLE__
  char** variable = *_NSGetEnviron();
#else
  char** variable = environ;
#endif
  // The archive's script sets these for its own libraries.
  const bool archived = std::getenv("MANDELREEL_PROGRAM") != nullptr;
  std::vector<char*> all;
  for (; *variable != nullptr; ++variable) {
    const std::string_view text = *variable;
    if (!archived || !(text.starts_with("MANDELREEL_PROGRAM=") || text.starts_with("GCONV_PATH=") ||
                       text.starts_with("FONTCONFIG_FILE=")))
      all.push_back(*variable);
  }
  all.push_back(nullptr);
  return all;
}

FlushToZero::FlushToZero() : saved_(float_control()) { set_float_control(saved_ | flush_bits); }
FlushToZero::~FlushToZero() { set_float_control(saved_); }

}  // namespace mandelreel
