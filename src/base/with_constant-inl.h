// Turns a run-time number into a compile-time constant, in code that Highway compiles for each SIMD target.

#if defined(MANDELREEL_BASE_WITH_CONSTANT_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef MANDELREEL_BASE_WITH_CONSTANT_INL_H
#undef MANDELREEL_BASE_WITH_CONSTANT_INL_H
#else
#define MANDELREEL_BASE_WITH_CONSTANT_INL_H
#endif

#include <hwy/highway.h>

#include <type_traits>

HWY_BEFORE_NAMESPACE();
namespace mandelreel::HWY_NAMESPACE {

/// Calls `work(number)`, with `number` as a `std::integral_constant` if it is one of `Usual`, so that loops unroll.
template <int... Usual, class Work>
HWY_INLINE void with_constant(int number, const Work& work) {
  if (!((number == Usual && (work(std::integral_constant<int, Usual>()), true)) || ...)) work(number);
}

}  // namespace mandelreel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
