#pragma once

#include <memory>
#include <optional>

#include "fractal/reference/reference.h"
#include "fractal/samples/lattice.h"

namespace mandelreel {

/// A cycle whose multiplier is under 1. It attracts the orbit of 0, so its c is inside the Mandelbrot set.
struct AttractingCycle {
  std::uint64_t period = 0;
  Complex position;       ///< Of its sample in the lattice.
  ComplexExp z;           ///< A point of it, as a rule the nearest to 0.
  ComplexExp d;           ///< The derivative of `z` by the position.
  double multiplier = 0;  ///< Its modulus.
  /// The interior distance estimate, in samples. By Koebe's quarter theorem, all within a quarter of it is inside too.
  double distance = 0;
};

/// A disc about a point of a Julia set's attracting cycle, from which no orbit escapes.
struct TrappingDisc {
  ComplexExp centre;
  FloatExp radius;
  std::uint64_t period = 0;
  bool largest = false;  ///< Whether more work would not enlarge it.
};

/// Finds attracting cycles by Newton's method. For a Julia set they are the constant's, whatever the position.
class CycleFinder {
 public:
  /// The lattice and the reference must outlive it. The reference may be null.
  static std::unique_ptr<CycleFinder> of(const Lattice& lattice, const Reference* reference, Cancel cancel);

  CycleFinder() = default;
  CycleFinder(const CycleFinder&) = delete;
  CycleFinder& operator=(const CycleFinder&) = delete;
  virtual ~CycleFinder() = default;

  /// Tries as the period each step at which the orbit of 0 comes nearer to 0 than before, for up to `effort`.
  virtual std::optional<AttractingCycle> search(Complex position, std::uint64_t longest, std::uint64_t effort) = 0;

  /// Tries a neighbour's period, starting from its cycle.
  virtual std::optional<AttractingCycle> follow(const AttractingCycle& neighbour, Complex position) = 0;

  /// The largest trap that `effort` can vouch for.
  virtual TrappingDisc trap(const AttractingCycle& cycle, std::uint64_t effort) = 0;

  /// Roughly how many samples a point inside a Julia set is from its edge.
  virtual double julia_depth(const AttractingCycle& cycle, Complex position) = 0;

  /// All that it has taken, as `Effort::steps` counts.
  [[nodiscard]] virtual std::uint64_t effort() const = 0;
};

}  // namespace mandelreel
