// Computes the channels of escaped samples from their last z and its derivative d, and writes them to the tile.
//
// The built-in maps' `results` call `results_of`. finish-inl.h, here and in written/, calls `write_results`. z is an
// orbit's value, n its count of steps, and d the derivative of z by the sample's position. `Detailed` compiles in the
// work for `stepwise_channels`, which must see every step.

#if defined(MANDELREEL_FRACTAL_KERNEL_COMMON_RESULTS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef MANDELREEL_FRACTAL_KERNEL_COMMON_RESULTS_INL_H
#undef MANDELREEL_FRACTAL_KERNEL_COMMON_RESULTS_INL_H
#else
#define MANDELREEL_FRACTAL_KERNEL_COMMON_RESULTS_INL_H
#endif

#include <hwy/highway.h>

#include <hwy/contrib/math/math-inl.h>

#include "fractal/kernel/common/accumulators-inl.h"

HWY_BEFORE_NAMESPACE();
namespace mandelreel::HWY_NAMESPACE {
namespace {

/// The |z|² beyond which the smooth count is right to 10⁻⁸ of a step.
constexpr double finished_norm = 0x1p26;
/// Dividing by |d| cannot overflow while |d| is between 1 / this and this.
constexpr double greatest_known_d = 0x1p1000;

/// The state that `stepwise_channels` need, for a vector of samples in their last steps.
template <bool Detailed>
struct Details {
  Vec whole;          ///< The first n beyond the escape radius, once that is passed.
  ComplexVec beyond;  ///< The first z beyond `angle_radius`, once that is passed.
  Vec accumulators[Detailed ? accumulator_count : 1];

  HWY_INLINE Details(const TileBasics& tile, const auto& s) : whole(s.n), beyond(s.z) {
    if (Detailed)
      tile.for_each_accumulator([&](std::size_t accumulator) HWY_ATTR {
        accumulators[accumulator] = tile.planes.accumulators[accumulator].read(s.id);
      });
  }
};

/// A vector of finished samples.
struct Results {
  Vec count;
  Vec distance;  ///< The distance estimate, in sample spacings.
  ComplexVec slope;
  Vec reach;  ///< The distance by which orbit traps are scaled, in sample spacings.

  /// Marks the `stopped` lanes as cleared dust (detail finer than the samples): their count is n, and they have no
  /// distance or slope.
  HWY_INLINE void stop(Mask stopped, Vec n, Vec d_size) {
    count = hn::IfThenElse(stopped, n, count);
    distance = hn::IfThenZeroElse(stopped, distance);
    slope = choose(stopped, all(Complex{}), slope);
    reach = hn::IfThenElse(stopped, all(1.0) / d_size, reach);
  }
};

/// The smooth count, distance estimate and slope of samples that reached z after n steps. `outward` is the gradient of
/// |z|² / 2 by the position, divided by `d_size`.
HWY_INLINE Results results_of(const TileBasics& tile, ComplexVec z, Vec n, Vec d_size, ComplexVec outward) {
  const Vec z_norm = norm(z);
  const Vec log_z = hn::Log(tag, z_norm) * all(0.5);
  const Vec overshoot = hn::MulSub(hn::Log(tag, log_z), all(tile.per_log_power), all(1.0));
  // d may have left the range of a double: it overflows at a distance of 0, and underflows very far from the set.
  const Mask d_known = hn::And(d_size > all(1 / greatest_known_d), d_size < all(greatest_known_d));
  const Vec per_length = all(1.0) / hn::Sqrt(norm(outward));
  const Vec measured = hn::Min(z_norm * per_length * log_z * (all(1.0) / d_size), all(Samples::far));
  const Vec distance = hn::IfThenElse(d_known, measured, hn::IfThenElseZero(d_size < all(1.0), all(Samples::far)));
  return {n - overshoot, distance, choose(d_known, outward * per_length, all(Complex{})), distance};
}

/// Writes the first `count` lanes to the samples that `s.id` names, apart from those beyond the iteration limit.
template <bool Detailed>
HWY_INLINE void write_results(TileBasics& tile, const auto& s, const Details<Detailed>& end, const Results& results,
                              std::size_t count) {
  Samples& out = tile.samples;
  const Mask in_time = tile.wholes ? end.whole <= all(tile.limit) : results.count < all(tile.limit + 1);
  const unsigned present = (1U << count) - 1;
  const unsigned kept = bits_of(in_time) & present;
  tile.effort.undecided += static_cast<std::uint64_t>(std::popcount(present & ~kept));
  std::array<std::int32_t, lanes> ids;
  const hn::Rebind<std::int32_t, Tag> whole_numbers;
  hn::StoreU(hn::DemoteTo(whole_numbers, s.id), whole_numbers, ids.data());
  const auto write = [&]<class T>(Buffer<T>& plane, Vec value) HWY_ATTR {
    if (plane.empty()) return;
    std::array<double, lanes> each;
    store(value, each.data());
    if (kept == (1U << lanes) - 1) {
      for (std::size_t lane = 0; lane < lanes; ++lane) plane[ids[lane]] = static_cast<T>(each[lane]);
      return;
    }
    for (unsigned rest = kept; rest != 0; rest &= rest - 1)
      plane[ids[std::countr_zero(rest)]] = static_cast<T>(each[std::countr_zero(rest)]);
  };
  write(out.count, results.count);
  write(out.distance, results.distance);
  write(out.slope_x, results.slope.re);
  write(out.slope_y, results.slope.im);
  if constexpr (Detailed) {
    write(out.whole, end.whole);
    write(out.angle_x, end.beyond.re);
    write(out.angle_y, end.beyond.im);
    const std::array<Buffer<float>*, accumulator_count> planes{&out.stripe, &out.cross, &out.ring, &out.point};
    tile.for_each_accumulator([&](std::size_t accumulator) HWY_ATTR {
      if (accumulator == 0)
        return write(out.stripe,
                     end.accumulators[0] * hn::Exp(tag, (results.count - s.n) * all(std::log(stripe_decay))));
      // Where d has overflowed, any value will do.
      const Vec nearness = hn::Sqrt(hn::Sqrt(end.accumulators[accumulator]) * results.reach);
      write(*planes[accumulator], hn::IfThenElse(nearness < all(1e6), nearness, all(1.0)));
    });
  }
}

}  // namespace
}  // namespace mandelreel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
