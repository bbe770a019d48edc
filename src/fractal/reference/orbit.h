#pragma once

#include <functional>
#include <map>
#include <optional>
#include <vector>

#include "base/cancel.h"
#include "fractal/formula/formula.h"
#include "fractal/reference/bla.h"
#include "fractal/reference/compressed_orbit.h"

namespace mandelreel {

/// A reference orbit Z₀, Z₁, … rounded to doubles.
struct Orbit {
  using Value = Complex;
  using Approximation = Bla;

  /// Points nearer to 0 than this are also in `tiny`.
  static constexpr double tiny_extent = 0x1p-900;

  /// Why there are no more points. The numbers are stored in caches.
  enum class End : std::uint8_t {
    complete = 0,   ///< Samples rebase at the end and lose nothing.
    limit = 1,      ///< It reached the iteration limit.
    parabolic = 2,  ///< It only creeps towards a parabolic point, and `ReferenceBounds::stop_if_parabolic` gave it up.
    unknown = 3,    ///< It comes from a cache entry that does not say.
  };

  End end = End::complete;
  std::vector<Complex> points;          ///< The first of them, and as a rule all.
  std::optional<CompressedOrbit> rest;  ///< Those of a long orbit that come after.
  std::map<std::size_t, ComplexExp> tiny;
  ComplexExp first;  ///< Z₀, which every rebase reads.

  [[nodiscard]] std::size_t last() const { return points.size() + (rest ? rest->size() : 0) - 1; }
  [[nodiscard]] std::size_t bytes() const;

  /// Z_m. It is slow in `rest`, where `ReferenceOrbit` has a quicker way.
  [[nodiscard]] Complex point(std::size_t m) const;

  /// Z_m at any size, given `point(m)`.
  [[nodiscard]] ComplexExp widened(std::size_t m, Complex z) const {
    return extent(z) >= tiny_extent ? ComplexExp(z) : m == 0 ? first : tiny.at(m);
  }

  [[nodiscard]] static Complex z_of(Complex value) { return value; }
  /// The first points of a block of `rest`, as many as it has and `values` holds.
  void unpack(std::size_t block, std::span<Complex> values) const;
  /// The BLA of the steps from a few points, of which the first is number `from`.
  [[nodiscard]] Bla bla_over(std::span<const Complex> values, std::size_t from, const Formula& formula) const;
};

/// What a reference must serve: views around `centre` down to `radius`, at any picture size.
struct ReferenceBounds {
  Point centre;
  FloatExp radius;
  std::uint64_t limit = 0;
  /// For an automatic limit: give up if the orbit creeps towards a parabolic point, as it does at −0.75
  /// or 0.25, so slowly that it could not escape within `limit`.
  bool stop_if_parabolic = false;
  /// Steps beyond these are compressed. It is a multiple of `CompressedOrbit::block`.
  std::size_t uncompressed = std::size_t{1} << 25;
};

/// The longest orbit that is followed.
constexpr std::size_t max_orbit_length = std::size_t{1} << 33;

/// Is told now and then what share of a long orbit is done.
using OrbitProgress = std::function<void(double)>;

/// Where the orbits of one reference are kept between runs, by their numbers. It may be empty.
struct OrbitStore {
  std::function<std::optional<Orbit>(std::size_t number)> load;
  std::function<void(std::size_t number, const Orbit& orbit)> save;
};

/// The orbit of 0, which samples return to whenever they rebase. It stops as soon as rebasing at
/// its end loses nothing: at the period of a nucleus in view, on a settled cycle, or at its escape.
Orbit critical_orbit(const Formula& formula, const ReferenceBounds& bounds, Cancel cancel,
                     const OrbitProgress& progress = {});

/// The orbit of a Julia view's centre, which samples follow until they first rebase.
Orbit julia_centre_orbit(const Formula& formula, const ReferenceBounds& bounds, Cancel cancel,
                         const OrbitProgress& progress = {});

}  // namespace mandelreel
