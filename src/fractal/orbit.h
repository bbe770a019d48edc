#pragma once

#include <map>
#include <vector>

#include "base/cancel.h"
#include "fractal/formula.h"

namespace mandelreel {

/// A reference orbit Z₀, Z₁, … rounded to doubles.
struct Orbit {
  /// Points nearer to 0 than this are also in `tiny`.
  static constexpr double tiny_extent = 0x1p-900;

  /// Why there are no more points. The numbers are stored in caches.
  enum class End : std::uint8_t {
    complete = 0,   ///< Samples rebase at the end and lose nothing.
    limit = 1,      ///< It reached the iteration limit.
    parabolic = 2,  ///< It only creeps towards a parabolic point, and `Reach::impatient` gave it up.
    unknown = 3,    ///< It comes from a cache entry that does not say.
  };

  End end = End::complete;
  std::vector<Complex> points;
  std::map<std::size_t, WideComplex> tiny;
  WideComplex first;  ///< Z₀, which every rebase reads.

  [[nodiscard]] std::size_t last() const { return points.size() - 1; }

  [[nodiscard]] WideComplex wide(std::size_t m) const {
    return extent(points[m]) >= tiny_extent ? WideComplex(points[m]) : m == 0 ? first : tiny.at(m);
  }

  void append(const WideComplex& z);
};

/// What a reference must serve: views around `centre` down to `radius`, at any picture size.
struct Reach {
  Point centre;
  Wide radius;
  std::uint64_t limit = 0;
  /// For an automatic limit: give up if the orbit creeps towards a parabolic point, as it does at −0.75
  /// or 0.25, so slowly that it could not escape within `limit`.
  bool impatient = false;
};

/// A step's point, and its share of the table of BLAs.
constexpr std::size_t reference_bytes_per_step = 28;
/// The longest orbit that is kept. With its table it takes 3.5 GiB.
constexpr std::size_t max_orbit_length = std::size_t{1} << 27;

/// The orbit of 0, which samples return to whenever they rebase. It stops as soon as rebasing at
/// its end loses nothing: at the period of a nucleus in view, on a settled cycle, or at its escape.
Orbit critical_orbit(const Formula& formula, const Reach& reach, Cancel cancel);

/// The orbit of a Julia view's centre, which samples follow until they first rebase.
Orbit julia_centre_orbit(const Formula& formula, const Reach& reach, Cancel cancel);

}  // namespace mandelreel
