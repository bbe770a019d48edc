#pragma once

#include <deque>
#include <span>

#include "base/numeric/decimal.h"
#include "base/numeric/double_double.h"

namespace mandelreel {

/// The points of an orbit, kept as waypoints from which those between are computed again. That is done in pairs of
/// doubles, and a waypoint is set wherever it would be off by more than the rounding of one double. Less precise points
/// would not do: an orbit that creeps adds up their errors over billions of steps.
class CompressedOrbit {
 public:
  /// Each block of this many points starts with a waypoint, and so unpacks by itself.
  static constexpr std::size_t block = 256;

  CompressedOrbit(int power, const Point& c);

  /// Appends a point if it follows from the one before. If not, it needs `append_waypoint`.
  [[nodiscard]] bool try_append(Complex z);
  void append_waypoint(const LongComplex& z);

  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] std::size_t bytes() const;

  [[nodiscard]] Complex first_of(std::size_t number) const { return waypoints_[starts_[number]].narrow(); }
  /// The first points of the block with this number, as many as it has and `points` holds.
  void unpack(std::size_t number, std::span<Complex> points) const;

 private:
  [[nodiscard]] LongComplex next(const LongComplex& z) const;

  int power_;
  LongComplex c_;
  LongComplex latest_;
  std::size_t size_ = 0;
  std::deque<LongComplex> waypoints_;
  std::deque<std::uint8_t> places_;  ///< Each waypoint's, within its block.
  std::deque<std::size_t> starts_;   ///< Each block's first waypoint.
};

}  // namespace mandelreel
