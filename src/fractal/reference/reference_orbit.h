#pragma once

#include <cassert>
#include <vector>

#include "fractal/reference/bla_table.h"
#include "fractal/reference/folded_orbit.h"
#include "fractal/reference/orbit.h"
#include "fractal/reference/written_orbit.h"
#include "fractal/samples/channels.h"

namespace mandelreel {

/// A reference orbit with its table of bilinear approximations (BLAs), as the kernels use it. `Points` is `Orbit`,
/// `FoldedOrbit` or `WrittenOrbit`.
template <class Points>
class TabledOrbit {
 public:
  using Value = typename Points::Value;
  using Approximation = typename Points::Approximation;
  using Choice = BlaChoice<Approximation>;

  TabledOrbit(Points orbit, const Formula& formula, Channels channels, const BlaBuilding& building);
  /// Builds the table on all threads.
  TabledOrbit(Points orbit, const Formula& formula, Channels channels, Cancel cancel)
      : TabledOrbit(std::move(orbit), formula, channels, BlaBuilding{cancel, true}) {}

  [[nodiscard]] const Points& orbit() const { return orbit_; }
  [[nodiscard]] std::size_t last() const { return last_; }
  [[nodiscard]] std::size_t bytes() const;

  [[nodiscard]] Value value(std::size_t m) const { return m < held_ ? orbit_.points[m] : packed_value(m); }
  /// `value` without a copy. The reference is valid until this thread asks for a step of another block.
  [[nodiscard]] const Value& at(std::size_t m) const {
    return m < held_ ? orbit_.points[m] : packed_values_from(m).front();
  }
  /// Z_m, rounded to doubles.
  [[nodiscard]] Complex point(std::size_t m) const { return Points::z_of(value(m)); }
  /// Z_m with an extended exponent.
  [[nodiscard]] ComplexExp float_exp(std::size_t m) const { return orbit_.widened(m, value(m)); }

  /// The orbit's values from step `m` up to at least the next step at which BLAs start, but never its last point. The
  /// span is valid until this thread asks for another step.
  [[nodiscard]] std::span<const Value> values_from(std::size_t m) const {
    const std::span<const Value> values = m < held_ ? std::span(orbit_.points).subspan(m) : packed_values_from(m);
    return values.first(std::min(values.size(), last_ - m));
  }

  /// The stripe average of the steps before `m`.
  [[nodiscard]] double stripe(std::size_t m) const { return m < held_ ? stripes_[m] : packed_stripe(m); }

  /// The longest BLA from step `m` that suits a query, if there is one. The pointer is valid until this thread asks for
  /// another step.
  [[nodiscard]] Choice longest_bla(std::size_t m, const BlaQuery& query) const {
    assert(has_blas_at(m) && m < last_);
    return m < held_ ? table_.longest(m, m - 1, last_, query) : longest_packed_bla(m, query);
  }

 private:
  /// One block of a compressed orbit, with its short BLAs. Each thread caches the blocks that it used last.
  struct Unpacked;

  /// Starts a table over `values`, which begin at step `from`.
  void begin(BlaTable<Approximation>& table, std::span<const Value> values, std::size_t from,
             const BlaBuilding& building) const;
  void add_packed_blocks(const BlaBuilding& building);
  void unpack(std::size_t number, Unpacked& block) const;
  [[nodiscard]] const Unpacked& block_of(std::size_t m) const;
  [[nodiscard]] Value packed_value(std::size_t m) const;
  [[nodiscard]] std::span<const Value> packed_values_from(std::size_t m) const;
  [[nodiscard]] double packed_stripe(std::size_t m) const;
  [[nodiscard]] Choice longest_packed_bla(std::size_t m, const BlaQuery& query) const;

  Points orbit_;
  Formula formula_;
  std::size_t held_;  ///< How many points are not compressed.
  std::size_t last_;
  std::uint64_t serial_;           ///< Identifies this orbit in the threads' caches of unpacked blocks.
  BlaTable<Approximation> table_;  ///< Levels whose BLAs are shorter than a block cover only the uncompressed points.
  std::vector<float> stripes_;
  std::vector<float> block_stripes_;  ///< The stripe average at the start of each compressed block.
};

using ReferenceOrbit = TabledOrbit<Orbit>;
using FoldedReferenceOrbit = TabledOrbit<FoldedOrbit>;
using WrittenReferenceOrbit = TabledOrbit<WrittenOrbit>;

}  // namespace mandelreel
