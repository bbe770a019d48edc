// Replacements for functions of MinGW-w64's runtime.

#include <dirent.h>
#include <pthread.h>

#include <cwchar>
#include <filesystem>
#include <memory>
#include <utility>

#include "base/platform/windows.h"

namespace {

/// The destructor of one `thread_local` object, in a list that begins with the newest.
struct ThreadDestructor {
  void (*destroy)(void*);
  void* object;
  ThreadDestructor* older;
};

pthread_key_t newest_destructor;

void run_destructors(void* newest) {
  for (auto* next = static_cast<ThreadDestructor*>(newest); next != nullptr;) {
    const std::unique_ptr<ThreadDestructor> each(next);
    each->destroy(each->object);
    next = each->older;
  }
}

/// Keys are cleaned up in the order in which they were made, so this must come before the key of GCC's own storage.
__attribute__((constructor(101))) void make_first_key() { pthread_key_create(&newest_destructor, run_destructors); }

/// A folder that is being listed.
struct Listing {
  HANDLE search = nullptr;
  WIN32_FIND_DATAW found{};
  bool is_found_new = true;
  _wdirent entry{};
};

}  // namespace

// The linker gives these their names.
// NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp,readability-identifier-naming)

/// The runtime's own version runs a thread's destructors after GCC has freed the objects' storage (GCC's bug 83562).
extern "C" int __wrap___cxa_thread_atexit(void (*destroy)(void*), void* object, void* /*module*/) {
  auto* older = static_cast<ThreadDestructor*>(pthread_getspecific(newest_destructor));
  return pthread_setspecific(newest_destructor,
                             std::make_unique<ThreadDestructor>(ThreadDestructor{destroy, object, older}).release());
}

// The runtime cannot list a folder whose path has over 260 characters.
extern "C" Listing* __wrap__wopendir(const wchar_t* folder) {
  auto listing = std::make_unique<Listing>();
  listing->search =
      FindFirstFileW(*folder == 0 ? folder : (std::filesystem::path(folder) / "*").c_str(), &listing->found);
  return listing->search != INVALID_HANDLE_VALUE || mandelreel::windows::fail() ? listing.release() : nullptr;
}

extern "C" _wdirent* __wrap__wreaddir(Listing* listing) {
  if (!std::exchange(listing->is_found_new, false) && FindNextFileW(listing->search, &listing->found) == 0) {
    if (GetLastError() != ERROR_NO_MORE_FILES) mandelreel::windows::fail();
    return nullptr;
  }
  std::wmemcpy(listing->entry.d_name, listing->found.cFileName, MAX_PATH);
  return &listing->entry;
}

extern "C" int __wrap__wclosedir(Listing* listing) {
  return FindClose(std::unique_ptr<Listing>(listing)->search) != 0 ? 0 : -1;
}

// NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp,readability-identifier-naming)
