// Groups of samples with a 2 × 2 derivative, and their BLAs.

#if defined(MANDELREEL_FRACTAL_KERNEL_STEPPED_GROUP_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef MANDELREEL_FRACTAL_KERNEL_STEPPED_GROUP_INL_H
#undef MANDELREEL_FRACTAL_KERNEL_STEPPED_GROUP_INL_H
#else
#define MANDELREEL_FRACTAL_KERNEL_STEPPED_GROUP_INL_H
#endif

#include <hwy/highway.h>

#include "fractal/kernel/common/accumulators-inl.h"
#include "fractal/kernel/stepped/context-inl.h"
#include "fractal/reference/folded_bla.h"

HWY_BEFORE_NAMESPACE();
namespace mandelreel::HWY_NAMESPACE {
namespace {

/// Samples that follow one `Orbit` side by side.
template <class Orbit>
struct SteppedGroup {
  static constexpr std::size_t count = 32;

  /// Offsets from the reference and their derivatives, over 2^unit.
  struct Values {
    ComplexArray<count> z, d_x, d_y;

    [[nodiscard]] HWY_INLINE Jacobian d(std::size_t i) const { return {d_x.vector(i), d_y.vector(i)}; }
    HWY_INLINE void set(std::size_t i, auto new_z, const auto& new_d) {
      z.set(i, new_z);
      d_x.set(i, new_d.x);
      d_y.set(i, new_d.y);
    }
  };

  Values values;
  ComplexArray<count> c;  ///< Offsets of the pixels, over 2^axes.exponent.
  GroupAccumulators<count> accumulators;
  std::uint32_t live = 0;  ///< The other lanes hold anything.
  const Orbit* orbit = nullptr;
  std::size_t m = 0;
  std::size_t phase = 0;
  double steps = 0;
  std::int64_t unit = 0;
  double z_size = 0;           ///< Bounds every |z|, over 2^unit.
  double log_c = 0;            ///< Bounds log2 of every |c|; hugely negative in a Julia set.
  double log_leverage = 0;     ///< By how many samples being wrong by the whole of z moved one, at the last BLA.
  double budget = bla_budget;  ///< How much further BLAs may move its samples.
  std::size_t walks = 0;       ///< Since its last BLA.

  /// Lanes from here on are not live.
  [[nodiscard]] std::size_t width() const { return static_cast<std::size_t>(std::bit_width(live)); }
  [[nodiscard]] double log_z() const { return rough_log2(z_size) + static_cast<double>(unit); }
  [[nodiscard]] bool at_end() const { return m == orbit->last(); }
  [[nodiscard]] bool is_large() const { return unit == 0 && z_size > plain_offset; }

  /// The greatest value of the live lanes, or 0.
  template <class Value>
  [[nodiscard]] HWY_INLINE double greatest_of(const Value& value) const {
    Vec largest = all(0.0);
    for (std::size_t i = 0; i < width(); i += lanes)
      largest = hn::Max(largest, hn::IfThenElseZero(mask_of(live >> i), value(i)));
    return greatest(largest);
  }

  HWY_INLINE void measure() {
    z_size = greatest_of([&](std::size_t i) HWY_ATTR { return size(values.z.vector(i)); });
  }

  /// Call once the values and c are set.
  void prepare(const SteppedContext& tile) {
    measure();
    const double c_size = greatest_of([&](std::size_t i) HWY_ATTR { return size(c.vector(i)); });
    log_c = tile.julia ? log_of_nothing : rough_log2(std::max(c_size, 1.0)) + static_cast<double>(tile.axes.exponent);
  }

  HWY_INLINE void set(std::size_t lane, Complex z, const Matrix& d) { values.set(lane, z, d); }

  /// Starts at z₀, given c.
  void start(const SteppedContext& tile, const Orbit& from) {
    orbit = &from;
    unit = unit_for(static_cast<double>(tile.axes.exponent));
    log_leverage = tile.log_farthest;
    for (std::size_t i = 0; i < width(); i += lanes)
      values.set(i, c.vector(i) * all(tile.julia ? pow2(tile.axes.exponent - unit) : 0),
                 all(tile.julia ? tile.axes.narrow(unit) : Matrix{}));
    prepare(tile);
  }

  /// log2 of a bound on the whole values.
  [[nodiscard]] double log_whole(const ComplexExp& reference) const {
    return std::max(static_cast<double>(reference.exponent), log_z());
  }

  HWY_INLINE void accumulate(const SteppedContext& tile, std::size_t i, ComplexVec w, Vec d_norm) {
    tile.for_each_accumulator([&](std::size_t accumulator) HWY_ATTR {
      store(accumulated(accumulator, load(&accumulators.values[accumulator][i]), w, d_norm),
            &accumulators.values[accumulator][i]);
    });
  }

  void move_on(SteppedContext& tile, std::size_t taken, std::size_t cost) {
    m += taken;
    steps += static_cast<double>(taken);
    phase = tile.phase_of(static_cast<double>(phase + taken));
    tile.effort.steps += cost * count;
  }
};

/// log2 of how many samples it would move any one, to be wrong by the whole of z.
template <class Group>
HWY_INLINE double log_leverage_of(const Group& group, const typename Group::Values& values) {
  return rough_log2(group.greatest_of([&](std::size_t i) HWY_ATTR {
    const Vec d_size = size(values.d(i));
    const Vec per_size = all(1.0) / d_size;
    const Vec thinness = hn::Max(area(values.d(i) * per_size), all(1 / Stretch::max_factor));
    const Mask known = hn::And(d_size > all(0x1p-1000), d_size < all(0x1p1000));
    return hn::IfThenElseZero(known, size(values.z.vector(i)) * per_size / thinness);
  }));
}

/// Takes the longest BLA that reaches the group, and returns it, or null. A BLA may skew d, and so raise the leverage
/// of its own error. It is then chosen again.
template <class Orbit>
const FoldedBla* take_bla(SteppedContext& tile, SteppedGroup<Orbit>& group) {
  if (!BlaTable::has_blas_at(group.m)) return nullptr;
  // Where d passes through 0, in an attracting cycle, no error is small beside it, and none matters.
  const double log_most_leverage = tile.log_farthest + std::log2(Stretch::max_factor);
  const double log_z = group.log_z();
  const double log_allowed = log_first_bla_error + bla_budget_falloff * rough_log2(group.budget / bla_budget);
  while (true) {
    const double log_share = std::min(log_allowed - group.log_leverage,
                                      tile.wholes ? log_greatest_counted_bla_share : log_greatest_bla_share);
    const auto [found, to] = group.orbit->blas().longest(
        group.m, {{static_cast<float>(log_z), static_cast<float>(group.log_c)}, static_cast<float>(log_share)});
    if (found == nullptr) return nullptr;
    const std::int64_t unit = unit_for(
        std::max(log_z + static_cast<double>(found->a.exponent), group.log_c + static_cast<double>(found->b.exponent)));
    const Jacobian a = all(found->a.narrow(unit - group.unit));
    const Matrix b = tile.julia ? Matrix{} : found->b.narrow(unit - tile.axes.exponent);
    const Jacobian drift = all(b * tile.axes.mantissa);
    typename SteppedGroup<Orbit>::Values next;
    for (std::size_t i = 0; i < group.width(); i += lanes) {
      const Jacobian d = group.values.d(i);
      next.set(i, mul_add(a, group.values.z.vector(i), mul_add(all(b), group.c.vector(i), all(Complex{}))),
               Jacobian{mul_add(a, d.x, drift.x), mul_add(a, d.y, drift.y)});
    }
    group.log_leverage = std::min(log_leverage_of(group, next), log_most_leverage);
    const double log_error =
        std::max(log_z - found->all_steps.z, group.log_c - found->all_steps.c) + group.log_leverage;
    if (log_error > log_allowed + 1) {
      if (log_allowed - group.log_leverage > log_share - 0.5) return nullptr;
      continue;
    }
    for (std::size_t i = 0; i < group.width(); i += lanes) group.values.set(i, next.z.vector(i), next.d(i));
    if (tile.stripes) group.accumulators.skip(*group.orbit, group.m, to);
    group.budget -= rough_exp2(log_error);
    group.unit = unit;
    group.walks = 0;
    group.move_on(tile, to - group.m, cost::folded_bla);
    return found;
  }
}

}  // namespace
}  // namespace mandelreel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
