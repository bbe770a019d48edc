// From a number that is known at run time to a constant, in code that is compiled for each kind of vector.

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

/// Runs `work` with a number as a constant if it is one of the usual, which lets loops unroll.
template <int... Usual, class Work>
HWY_INLINE void with_constant(int number, const Work& work) {
  if (!((number == Usual && (work(std::integral_constant<int, Usual>()), true)) || ...)) work(number);
}

}  // namespace mandelreel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
