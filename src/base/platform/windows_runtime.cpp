// Replacements for functions of MinGW-w64's runtime.

#include <pthread.h>

#include <cmath>
#include <memory>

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

}  // namespace

/// The runtime's own version runs a thread's destructors after GCC has freed the objects' storage (GCC's bug 83562).
// NOLINTNEXTLINE(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp,readability-identifier-naming)
extern "C" int __wrap___cxa_thread_atexit(void (*destroy)(void*), void* object, void* /*module*/) {
  auto* older = static_cast<ThreadDestructor*>(pthread_getspecific(newest_destructor));
  return pthread_setspecific(newest_destructor, std::make_unique<ThreadDestructor>(destroy, object, older).release());
}

// GCC joins a sine and a cosine into these, which the runtime does with the x87 unit. The pointers keep it from joining
// them again.
// NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp,readability-identifier-naming)
extern "C" void __wrap_sincos(double angle, double* sine, double* cosine) {
  double (*const volatile cosine_of)(double) = cos;
  *sine = sin(angle);
  *cosine = cosine_of(angle);
}

extern "C" void __wrap_sincosf(float angle, float* sine, float* cosine) {
  float (*const volatile cosine_of)(float) = cosf;
  *sine = sinf(angle);
  *cosine = cosine_of(angle);
}
// NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp,readability-identifier-naming)
