// The four values of one sample of terrain, for code that takes one sample at a time.

#if defined(MANDELREEL_RENDER_TERRAIN_QUAD_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef MANDELREEL_RENDER_TERRAIN_QUAD_INL_H
#undef MANDELREEL_RENDER_TERRAIN_QUAD_INL_H
#else
#define MANDELREEL_RENDER_TERRAIN_QUAD_INL_H
#endif

#include "colour/shading/quads-inl.h"

HWY_BEFORE_NAMESPACE();
namespace mandelreel::HWY_NAMESPACE {

/// The four values of one sample, in as few vectors as hold them.
class Quad {
 public:
  Quad() = default;
  template <class Value>
  HWY_INLINE explicit Quad(const Value* from) {
    for (std::size_t i = 0; i < parts; ++i) {
      if constexpr (std::is_same_v<Value, Half>) {
        parts_[i] = hn::PromoteTo(tag, hn::LoadU(halves, reinterpret_cast<const hwy::float16_t*>(from) + i * width));
      } else {
        parts_[i] = hn::LoadU(tag, from + i * width);
      }
    }
  }

  HWY_INLINE void store(float* to) const {
    for (std::size_t i = 0; i < parts; ++i) hn::StoreU(parts_[i], tag, to + i * width);
  }
  HWY_INLINE void store(Half* to) const {
    for (std::size_t i = 0; i < parts; ++i)
      hn::StoreU(hn::DemoteTo(halves, parts_[i]), halves, reinterpret_cast<hwy::float16_t*>(to) + i * width);
  }
  /// This quad plus `times` × `other`.
  [[nodiscard]] HWY_INLINE Quad plus(const Quad& other, float times) const {
    Quad sum;
    for (std::size_t i = 0; i < parts; ++i) sum.parts_[i] = hn::MulAdd(other.parts_[i], hn::Set(tag, times), parts_[i]);
    return sum;
  }
  [[nodiscard]] HWY_INLINE Quad times(float factor) const {
    Quad product;
    for (std::size_t i = 0; i < parts; ++i) product.parts_[i] = parts_[i] * hn::Set(tag, factor);
    return product;
  }
  [[nodiscard]] HWY_INLINE Quad towards(const Quad& other, float share) const {
    return plus(other.plus(*this, -1), share);
  }

 private:
  static constexpr hn::CappedTag<float, 4> tag{};
  static constexpr hn::Rebind<hwy::float16_t, hn::CappedTag<float, 4>> halves{};
  static constexpr std::size_t width = hn::MaxLanes(tag);
  static constexpr std::size_t parts = 4 / width;

  std::array<hn::Vec<hn::CappedTag<float, 4>>, parts> parts_;
};

}  // namespace mandelreel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
