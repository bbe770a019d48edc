#pragma once

#include <memory>
#include <optional>

#include "fractal/reference/reference.h"
#include "fractal/samples/lattice.h"

namespace mandelreel {

/// A cycle whose multiplier has a modulus under 1. Such a cycle attracts the orbit of 0, so its c is inside the
/// Mandelbrot set.
struct AttractingCycle {
  std::uint64_t period = 0;
  Complex position;       ///< The position in the lattice of the sample that has this cycle, in samples.
  ComplexExp z;           ///< A point of the cycle, usually the nearest to 0.
  ComplexExp d;           ///< The derivative of `z` by the position.
  double multiplier = 0;  ///< The multiplier's modulus, plus a bound on its error.
  /// The interior distance estimate, in samples. By Koebe's quarter theorem, every point within a quarter of this
  /// distance is inside too.
  double distance = 0;
};

/// A disc about a point of a Julia set's attracting cycle, from which no orbit escapes.
struct TrappingDisc {
  ComplexExp centre;
  FloatExp radius;
  std::uint64_t period = 0;
  bool largest = false;  ///< Whether the disc is final: more effort would not enlarge it.
};

/// Finds attracting cycles by Newton's method, with which `Interior` proves samples to be inside the set. A Julia set's
/// cycle depends on its constant, and not on the position. Positions are in samples. Effort is in the unit of
/// `Effort::steps`: one step of one vector lane.
class CycleFinder {
 public:
  /// The lattice and the reference must outlive the finder. The reference may be null.
  static std::unique_ptr<CycleFinder> of(const Lattice& lattice, const AnalyticReference* reference, Cancel cancel);

  CycleFinder() = default;
  CycleFinder(const CycleFinder&) = delete;
  CycleFinder& operator=(const CycleFinder&) = delete;
  virtual ~CycleFinder() = default;

  /// Searches for a cycle with no first guess. Each step at which the orbit of 0 comes nearer to 0 than before is tried
  /// as the period, up to `longest` steps or until `effort` is spent.
  virtual std::optional<AttractingCycle> search(Complex position, std::uint64_t longest, std::uint64_t effort) = 0;

  /// Searches for a cycle of a neighbouring sample's period, with the neighbour's cycle as the first guess.
  virtual std::optional<AttractingCycle> follow(const AttractingCycle& neighbour, Complex position) = 0;

  /// The largest trapping disc about `cycle` that can be proved within `effort`.
  virtual TrappingDisc trap(const AttractingCycle& cycle, std::uint64_t effort) = 0;

  /// Roughly how many samples a point inside a Julia set is from its edge.
  virtual double julia_depth(const AttractingCycle& cycle, Complex position) = 0;

  /// The effort that the finder has spent so far.
  [[nodiscard]] virtual std::uint64_t effort() const = 0;
};

}  // namespace mandelreel
