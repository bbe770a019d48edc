#pragma once

#ifdef MANDELREEL_THREAD_SANITIZER
#include <sanitizer/tsan_interface.h>
#endif

namespace mandelreel {

/// Tells ThreadSanitizer of an ordering that oneTBB guarantees, which the sanitizer cannot see inside that library:
/// what a thread did before `release` happens before what another does after a later `acquire`. In builds without
/// ThreadSanitizer the class does nothing.
class Handover {
 public:
#ifdef MANDELREEL_THREAD_SANITIZER
  void release() { __tsan_release(this); }
  void acquire() { __tsan_acquire(this); }
#else
  void release() {}
  void acquire() {}
#endif

  /// Acquires `before`, runs `work`, and then releases this handover, even if `work` throws.
  template <class Work>
  auto after(Handover& before, const Work& work) {
    before.acquire();
    const OnExit releasing{*this, &Handover::release};
    return work();
  }

  /// Releases this handover, runs `work`, and then acquires `done`. `work` hands tasks to other threads and waits for
  /// them, and each task must be wrapped in `done.after(*this, task)`.
  template <class Work>
  void spread(Handover& done, const Work& work) {
    release();
    const OnExit acquiring{done, &Handover::acquire};
    work();
  }

 private:
  struct OnExit {
    Handover& handover;
    void (Handover::*call)();
    ~OnExit() { (handover.*call)(); }
  };
};

}  // namespace mandelreel
