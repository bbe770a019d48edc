#pragma once

#include <array>
#include <atomic>
#include <functional>
#include <memory>
#include <optional>
#include <vector>

#include "base/numeric/floatexp.h"

namespace mandelreel {

/// Many steps of z^p + C at once, for every z in a small square, as a polynomial.
struct Jump {
  static constexpr std::size_t most_terms = 16;

  double steps = 0;
  double greatest_gain = 0;  ///< Bounds what |d| is multiplied by, at any of its steps.
  double error = 0;          ///< Bounds that of its result.
  double least_d = 0;        ///< Below about this |d| at its start, that error moves a sample too far.
  std::size_t degree = 0;
  std::array<Complex, most_terms> terms;  ///< In the offset from the square's centre, over its radius.
};

/// Deep in a valley such as the seahorses', every sample has the same c to within a double, and spends most of its
/// plain steps creeping past one cycle whose multiplier is near 1. This divides the plane round that cycle into squares
/// that shrink towards it, and keeps the jumps from each. They are made when first needed. Threads may share it.
class JumpTable {
 public:
  struct Square {
    std::size_t number = 0;
    Complex centre;
    double radius = 0;  ///< Of a disc that holds it.
  };
  /// From the longest to the shortest.
  using Jumps = std::vector<Jump>;

  /// Null unless z^power + c has such a cycle, of a short period.
  static std::shared_ptr<const JumpTable> of(Complex c, int power);

  explicit JumpTable(std::vector<Complex> cycle);
  JumpTable(const JumpTable&) = delete;
  JumpTable& operator=(const JumpTable&) = delete;
  ~JumpTable();

  /// Nothing if z is far from the cycle.
  [[nodiscard]] std::optional<Square> square_of(Complex z) const {
    std::size_t nearest = 0;
    for (std::size_t i = 1; i < cycle_.size(); ++i)
      nearest = extent(z - cycle_[i]) < extent(z - cycle_[nearest]) ? i : nearest;
    const Complex offset = z - cycle_[nearest];
    if (!(extent(offset) < pow2(-first_ring))) return std::nullopt;
    // Ring k holds the offsets below 2^−k and not below half of that. The last holds all that are smaller.
    const std::int64_t ring = std::min(-FloatExp(extent(offset)).exponent - 1, first_ring + rings - 1);
    const double side = pow2(1 - ring) / across;
    const auto index = [&](double part) {
      return std::min(static_cast<int>(part * (pow2(ring - 1) * across) + across / 2.0), across - 1);
    };
    const int x = index(offset.re);
    const int y = index(offset.im);
    return Square{((nearest * rings + static_cast<std::size_t>(ring - first_ring)) * across + y) * across + x,
                  cycle_[nearest] + Complex{x + 0.5 - across / 2.0, y + 0.5 - across / 2.0} * side, side * 0.71};
  }

  /// `make` gives the same for a square whoever calls it, so it does not matter which of two threads is first.
  template <class Make>
  const Jumps& jumps_from(const Square& square, const Make& make) const {
    const Jumps* kept = jumps_[square.number].load(std::memory_order_acquire);
    return kept != nullptr ? *kept : keep(square, std::cref(make));
  }

  /// The processor time that this thread has spent on making jumps, which a film spends once.
  static double thread_seconds_making();

 private:
  static constexpr std::int64_t first_ring = 1;
  static constexpr std::int64_t rings = 14;
  static constexpr int across = 32;  ///< Squares, in a ring.

  const Jumps& keep(const Square& square, const std::function<Jumps()>& make) const;

  std::vector<Complex> cycle_;
  mutable std::vector<std::atomic<const Jumps*>> jumps_;
};

}  // namespace mandelreel
