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

/// A reference orbit Z₀, Z₁, … of z^p + c, computed in multiprecision and rounded to doubles. Deep samples are iterated
/// as offsets from it (perturbation).
struct Orbit {
  using Value = Complex;
  using Approximation = Bla;

  /// Points nearer to 0 than this are also in `tiny`.
  static constexpr double tiny_extent = 0x1p-900;

  /// Why there are no more points. The numbers are stored in caches.
  enum class End : std::uint8_t {
    complete = 0,   ///< Samples can rebase at the orbit's end with no loss of precision.
    limit = 1,      ///< The orbit reached the iteration limit.
    parabolic = 2,  ///< `ReferenceBounds::stop_if_parabolic` stopped the orbit.
    unknown = 3,    ///< The orbit comes from a cache entry of release 1.0, which records no reason.
  };

  End end = End::complete;
  std::vector<Complex> points;          ///< The uncompressed points from Z₀ on: usually the whole orbit.
  std::optional<CompressedOrbit> rest;  ///< The points of a long orbit that follow `points`.
  /// By index, the points nearer to 0 than `tiny_extent`, with extended exponents.
  std::map<std::size_t, ComplexExp> tiny;
  ComplexExp first;  ///< Z₀, which every rebase reads.

  /// The index of the last point.
  [[nodiscard]] std::size_t last() const { return points.size() + (rest ? rest->size() : 0) - 1; }
  [[nodiscard]] std::size_t bytes() const;

  /// Z_m. Slow for a point in `rest`: `ReferenceOrbit::point` is quicker there.
  [[nodiscard]] Complex point(std::size_t m) const;

  /// Z_m with an extended exponent, given `z` = `point(m)`.
  [[nodiscard]] ComplexExp widened(std::size_t m, Complex z) const {
    return extent(z) >= tiny_extent ? ComplexExp(z) : m == 0 ? first : tiny.at(m);
  }

  [[nodiscard]] static Complex z_of(Complex value) { return value; }
  /// Fills `values` from the start of a block of `rest`, until either the block or the span ends.
  void unpack(std::size_t block, std::span<Complex> values) const;
  /// The bilinear approximation of the steps from `values`: at most `shortest_bla` points, starting at Z_from.
  [[nodiscard]] Bla bla_over(std::span<const Complex> values, std::size_t from, const Formula& formula) const;
};

/// What a reference must serve: views around `centre` with a radius in the plane as small as `radius`, at any picture
/// size.
struct ReferenceBounds {
  Point centre;
  FloatExp radius;
  std::uint64_t limit = 0;  ///< The iteration limit.
  /// Set for an automatic iteration limit. Stops the orbit if it approaches a parabolic point, as it does at c = −0.75
  /// or 0.25, so slowly that it could not escape within `limit`.
  bool stop_if_parabolic = false;
  /// How many steps are kept uncompressed. Must be a multiple of `CompressedOrbit::block`.
  std::size_t uncompressed = std::size_t{1} << 25;
};

/// The greatest length of a reference orbit, in iterations. Computing a longer one throws `WorkError`.
constexpr std::size_t max_orbit_length = std::size_t{1} << 33;

/// A callback that is told now and then what share of a long orbit is done, from 0 to 1.
using OrbitProgress = std::function<void(double)>;

/// Loads and saves the orbits of one reference, by number, so that a later render can reuse them. Either function may
/// be empty.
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
