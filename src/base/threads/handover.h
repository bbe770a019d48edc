#pragma once

#ifdef MANDELREEL_THREAD_SANITIZER
#include <sanitizer/tsan_interface.h>
#endif

namespace mandelreel {

/// Tells ThreadSanitizer of an order that oneTBB keeps, which it cannot see inside that library: what a thread did
/// before `release` happens before what another does after a later `acquire`. In any other build it does nothing.
class Handover {
 public:
#ifdef MANDELREEL_THREAD_SANITIZER
  void release() { __tsan_release(this); }
  void acquire() { __tsan_acquire(this); }
#else
  void release() {}
  void acquire() {}
#endif

  /// Runs `work` after an `acquire` of `before`, and has a `release` of this follow it, even if it throws.
  template <class Work>
  auto after(Handover& before, const Work& work) {
    before.acquire();
    const OnExit releasing{*this, &Handover::release};
    return work();
  }

  /// Runs `work`, which hands tasks to other threads and waits for them. They begin `after` this, and end in `done`.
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
