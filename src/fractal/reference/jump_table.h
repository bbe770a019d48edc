#pragma once

#include <array>
#include <atomic>
#include <functional>
#include <memory>
#include <optional>
#include <vector>

#include "base/numeric/floatexp.h"

namespace mandelreel {

/// A jump: one polynomial that replaces many steps of z^p + C, for every z in a small square.
struct Jump {
  static constexpr std::size_t most_terms = 16;

  double steps = 0;  ///< How many steps the jump replaces.
  /// An upper bound on the factor by which the derivative |d| has grown, at any of the steps.
  double greatest_gain = 0;
  double error = 0;    ///< An upper bound on the error in the resulting z.
  double least_d = 0;  ///< If a sample starts with |d| below about this, `error` would move it too far.
  std::size_t degree = 0;
  /// The polynomial's coefficients. Its variable is (z − the square's centre) / the square's radius.
  std::array<Complex, most_terms> terms;
};

/// The jumps near one slow cycle. Deep in a valley such as the seahorses', every sample has the same c to within a
/// double, and spends most of its unperturbed steps moving slowly past one cycle whose multiplier has a modulus near 1.
/// The table divides the plane round that cycle into squares that shrink towards it, and keeps the jumps from each
/// square, which are made when first needed. Threads may share a table.
class JumpTable {
 public:
  struct Square {
    std::size_t number = 0;
    Complex centre;
    double radius = 0;  ///< The radius of a disc that contains the square.
  };
  /// One square's jumps, from the longest to the shortest.
  using Jumps = std::vector<Jump>;

  /// The table for z^power + c, or null if that map has no slow cycle of a short period.
  static std::shared_ptr<const JumpTable> of(Complex c, int power);

  explicit JumpTable(std::vector<Complex> cycle);
  JumpTable(const JumpTable&) = delete;
  JumpTable& operator=(const JumpTable&) = delete;
  ~JumpTable();

  /// The square that contains z, or nothing if z is far from the cycle.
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

  /// The square's jumps, which `make()` computes on first use. `make` must give the same result on every thread, so
  /// that it does not matter which of two threads is first.
  template <class Make>
  const Jumps& jumps_from(const Square& square, const Make& make) const {
    const Jumps* kept = jumps_[square.number].load(std::memory_order_acquire);
    return kept != nullptr ? *kept : keep(square, std::cref(make));
  }

 private:
  static constexpr std::int64_t first_ring = 1;
  static constexpr std::int64_t rings = 14;
  static constexpr int across = 32;  ///< Squares along each side of a ring's grid.

  const Jumps& keep(const Square& square, const std::function<Jumps()>& make) const;

  std::vector<Complex> cycle_;
  mutable std::vector<std::atomic<const Jumps*>> jumps_;
};

}  // namespace mandelreel
