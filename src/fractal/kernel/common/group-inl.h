// Perturbation (K. I. Martin, "Superfractalthing maths", 2013). A *group* is a few samples that are iterated together,
// as offsets z from a reference orbit Z, with their derivatives d by the position. They share a step of that orbit, so
// the reference is broadcast and never gathered. They also share an exponent, the *unit*, so offsets of any size are
// worked on as doubles. A value that is held "over 2^unit" has been divided by that.
//
// A `Group` holds the numbers of a batch (batch-inl.h) or of a series' probes. bla-inl.h and each map's `advance` move
// it along the orbit. The kernel's headers share these letters:
//
//   Z, m  The reference orbit's value, and the index of its current step.
//   z, c  A sample's offsets from Z and from the reference's point. In plain doubles they are the values themselves.
//   w     The sample's *whole value*, Z + z.
//   d     The derivative of z by the sample's position, so an error e in z moves it by e / |d| sample spacings.
//   n     The sample's count of steps.

#if defined(MANDELREEL_FRACTAL_KERNEL_COMMON_GROUP_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef MANDELREEL_FRACTAL_KERNEL_COMMON_GROUP_INL_H
#undef MANDELREEL_FRACTAL_KERNEL_COMMON_GROUP_INL_H
#else
#define MANDELREEL_FRACTAL_KERNEL_COMMON_GROUP_INL_H
#endif

#include <hwy/highway.h>

#include "fractal/kernel/common/context-inl.h"
#include "fractal/reference/orbit.h"

HWY_BEFORE_NAMESPACE();
namespace mandelreel::HWY_NAMESPACE {
namespace {

/// The number of *probes*: the test points that stand for a whole disc of samples in series approximation.
constexpr std::size_t probe_count = 8;

/// Offsets from a reference and their derivatives, over some power of 2.
template <class Derivative, std::size_t Count>
struct Offsets {
  ComplexArray<Count> z;
  ArrayOf<Derivative, Count> d;

  /// Sets one lane, or a vector of them.
  HWY_INLINE void set(std::size_t i, const auto& new_z, const auto& new_d) {
    z.set(i, new_z);
    d.set(i, new_d);
  }
};

/// The factors that express a group's whole values, w = Z + z, in a common unit.
struct WholeScale {
  Complex reference;     ///< Z, over 2^unit.
  double offset_factor;  ///< Converts the group's offsets to this unit.
  std::int64_t unit;

  [[nodiscard]] HWY_INLINE ComplexVec whole(ComplexVec z) const { return z * all(offset_factor) + all(reference); }
};

/// Samples that follow one reference orbit, of type `Followed`, side by side. The group's `Offsets` are over 2^unit.
template <class Derivative, class Followed, std::size_t Count>
struct Group : Offsets<Derivative, Count> {
  using Values = Offsets<Derivative, Count>;
  using Values::d;
  using Values::z;
  static constexpr std::size_t count = Count;
  /// A short group fits the registers, and is always worked on whole. Its empty lanes follow the reference exactly, so
  /// that they never limit the others. The empty lanes of a long group may hold anything.
  static constexpr bool is_short = Count <= 16;
  /// The offsets of the formula's variables other than z. A group for a map that has some replaces both of these.
  static constexpr bool has_memory = false;
  static constexpr std::span<const Values> memory{};

  ComplexArray<Count> c;                ///< The samples' offsets in the plane, over 2^axes.exponent.
  const Followed* reference = nullptr;  ///< Null when z is the whole value.
  std::size_t m = 0;                    ///< The current step of the reference orbit.
  std::size_t phase = 0;                ///< Which of a hybrid's steps comes next.
  double steps = 0;                     ///< The steps that the group has taken or skipped.
  std::int64_t unit = 0;                ///< The exponent of z and d; 0 for offsets of ordinary size.
  double z_size = 0;                    ///< Bounds every |z|, over 2^unit.
  double log_c = 0;                     ///< Bounds log2 of every |c|; hugely negative in a Julia set.
  /// log2 of the greatest |z| / |d|, in sample spacings, when a bilinear approximation (BLA) was last looked for.
  double log_leverage = 0;
  double budget = bla_budget;               ///< How much further BLAs may move the samples, in sample spacings.
  std::uint32_t walks = 0;                  ///< The walks (runs of single perturbed steps) since the last BLA.
  std::uint32_t live = first_lanes(Count);  ///< A bit for each lane that holds a sample.

  static constexpr std::uint32_t first_lanes(std::size_t so_many) { return UINT32_MAX >> (32 - so_many); }

  /// The number of leading lanes that need work.
  [[nodiscard]] std::size_t width() const { return is_short ? Count : static_cast<std::size_t>(std::bit_width(live)); }
  /// log2 of the bound on every |z|, at its true size.
  [[nodiscard]] double log_z() const { return rough_log2(z_size) + static_cast<double>(unit); }
  /// Whether the group has gone so long without a BLA that small offsets are of no use to it.
  [[nodiscard]] bool only_walks() const { return walks > 4; }
  /// Whether the offsets are so large that perturbation gains no speed. Plain doubles may still lack the precision.
  [[nodiscard]] bool is_large() const { return unit == 0 && z_size > plain_offset; }
  [[nodiscard]] bool at_end() const { return m == reference->last(); }
  /// Whether the group is at the start of a critical orbit, where rebasing would gain nothing. Step 0 of a Julia set's
  /// first reference is not such a place: a sample there may be nearer to 0 than to the reference.
  [[nodiscard]] bool at_critical_point(const auto& tile) const {
    return m == 0 && !(tile.julia && reference == &tile.reference->start());
  }

  /// The greatest of `value(i)` over the group's vectors, or 0. A long group's empty lanes are left out.
  template <class Value>
  [[nodiscard]] HWY_INLINE double greatest_of(const Value& value) const {
    const auto counted = [&](std::size_t i) HWY_ATTR {
      return is_short ? value(i) : hn::IfThenElseZero(mask_of(live >> i), value(i));
    };
    Vec largest = counted(0);
    for (std::size_t i = lanes; i < width(); i += lanes) largest = hn::Max(largest, counted(i));
    return greatest(largest);
  }

  HWY_INLINE void assign(const Values& values) {
    for (std::size_t i = 0; i < width(); i += lanes) this->set(i, values.z.vector(i), values.d.vector(i));
  }

  /// Goes to the same step of the same orbit as another group, with its unit.
  HWY_INLINE void take_place_of(const auto& other) {
    reference = other.reference;
    m = other.m;
    phase = other.phase;
    steps = other.steps;
    unit = other.unit;
  }

  /// Updates `z_size`.
  HWY_INLINE void measure() {
    z_size = greatest_of([&](std::size_t i) HWY_ATTR { return size(z.vector(i)); });
  }

  /// Sets `z_size` and `log_c`. Call this once z, d and c are set.
  HWY_INLINE void prepare(const auto& tile) {
    measure();
    const double c_size = greatest_of([&](std::size_t i) HWY_ATTR { return size(c.vector(i)); });
    log_c = tile.julia ? log_of_nothing : rough_log2(std::max(c_size, 1.0)) + static_cast<double>(tile.axes.exponent);
  }

  /// Starts at z₀, given c. Without a reference the Mandelbrot set starts at z₁ = c, so that a pixel far
  /// outside is seen to have escaped before unchecked steps overflow.
  void start(const auto& tile, const Followed* from) {
    reference = from;
    const bool from_pixel = tile.julia || reference == nullptr;
    steps = from_pixel && !tile.julia ? 1 : 0;
    unit = unit_for(static_cast<double>(tile.axes.exponent));
    log_leverage = tile.log_farthest;
    for (std::size_t i = 0; i < width(); i += lanes) {
      const ComplexVec offset = c.vector(i);
      const ComplexVec pixel =
          reference != nullptr ? offset * all(pow2(tile.axes.exponent - unit)) : tile.plain_pixel(offset);
      this->set(i, from_pixel ? pixel : all(Complex{}), all(from_pixel ? tile.axes.narrow(unit) : Derivative{}));
    }
    prepare(tile);
  }

  /// Zeroes a short group's empty lanes and updates `z_size`. Call this when `live` has lost some lanes.
  HWY_INLINE void clear_empty_lanes() {
    for (std::size_t i = 0; is_short && i < Count; i += lanes) {
      for (auto* values : {&z, &c}) values->set(i, choose(mask_of(live >> i), values->vector(i), all(Complex{})));
    }
    measure();
  }

  /// Records that `taken` steps have been taken, and adds `cost` / `per` for each lane to the tile's effort.
  HWY_INLINE void move_on(auto& tile, std::size_t taken, std::size_t cost, std::size_t per = 1) {
    m += taken;
    steps += static_cast<double>(taken);
    phase = tile.phase_of(static_cast<double>(phase + taken));
    tile.effort.steps += cost * Count / per;
  }

  /// The scale in which to add the offsets to `point`. With `always_rescale` the largest term is near 1, so that its
  /// powers cannot underflow.
  [[nodiscard]] HWY_INLINE WholeScale scale_beside(const ComplexExp& point, bool always_rescale = false) const {
    const double log_size = std::max(static_cast<double>(point.exponent), log_z());
    const std::int64_t whole_unit = always_rescale ? static_cast<std::int64_t>(log_size) : unit_for(log_size);
    return {point.narrow(whole_unit), pow2(unit - whole_unit), whole_unit};
  }
  /// The scale in which to add the offsets to the reference's current point.
  [[nodiscard]] HWY_INLINE WholeScale whole_scale(bool always_rescale = false) const {
    return scale_beside(reference->float_exp(m), always_rescale);
  }

  /// Whether the reference is so much larger than every offset that no sample needs rebasing.
  [[nodiscard]] HWY_INLINE bool clear_of_zero() const {
    constexpr double log_margin = 2;  // Covers the roughness of both sizes.
    const double point = extent(reference->point(m));
    return point >= Orbit::tiny_extent && rough_log2(point) > log_z() + log_margin;
  }

  [[nodiscard]] HWY_INLINE bool may_have_escaped(const TileBasics& tile) const {
    const double furthest = abs(reference->point(m)) + z_size * pow2(unit);
    return furthest * furthest > tile.escape_norm;
  }
};

/// The scales for one perturbed step whose reference and offsets may be of any size.
struct Rescaling {
  WholeScale scale;        ///< The scale before the step, with the largest whole value near 1.
  std::int64_t from_unit;  ///< The offsets are over 2^from_unit before the step.
  std::int64_t unit;       ///< The offsets are over 2^unit after the step.
  double gain;             ///< The factor that puts an offset times a power of the scaled whole values over 2^unit.
};

}  // namespace
}  // namespace mandelreel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
