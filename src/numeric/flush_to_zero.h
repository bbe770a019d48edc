#pragma once

#if defined(__SSE2__)
#include <xmmintrin.h>
#endif

namespace mandelreel {

/// While it lives, this thread treats subnormal numbers as zero. On x86 they can take a hundred
/// times as long, and the kernels rescale anything that matters long before it gets that small.
class FlushToZero {
#if defined(__SSE2__)
 public:
  FlushToZero() { _mm_setcsr(saved_ | flush_results | flush_operands); }
  FlushToZero(const FlushToZero&) = delete;
  FlushToZero& operator=(const FlushToZero&) = delete;
  ~FlushToZero() { _mm_setcsr(saved_); }

 private:
  static constexpr unsigned flush_results = 0x8000;
  static constexpr unsigned flush_operands = 0x40;
  unsigned saved_ = _mm_getcsr();
#else
 public:
  FlushToZero() {}  // NOLINT(modernize-use-equals-default): a trivial guard would count as unused.
#endif
};

}  // namespace mandelreel
