#include "base/platform/flush_to_zero.h"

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

FlushToZero::FlushToZero() : saved_(float_control()) { set_float_control(saved_ | flush_bits); }
FlushToZero::~FlushToZero() { set_float_control(saved_); }

}  // namespace mandelreel
