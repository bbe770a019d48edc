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

  /// What decides whether a jump suits a sample.
  struct Limits {
    float steps = 0;    ///< How many steps the jump replaces.
    float least_d = 0;  ///< If a sample starts with |d| below about this, the jump's error would move it too far.
    /// An upper bound on the factor by which the derivative |d| has grown, at any of the steps.
    float greatest_gain = 0;
  };

  double error = 0;  ///< An upper bound on the error in the resulting z.
  std::size_t degree = 0;
  /// The real and imaginary parts of each of the polynomial's coefficients, which are 0 beyond its degree. Its variable
  /// is (z − the square's centre) / the square's radius.
  std::array<double, 2 * most_terms> parts{};

  [[nodiscard]] Complex term(std::size_t k) const { return {parts[2 * k], parts[2 * k + 1]}; }
};

/// One square's jumps, from the shortest to the longest. Their limits lie together, so that choosing one reads little
/// memory.
struct alignas(64) SquareJumps {
  static constexpr std::size_t most = 8;

  std::vector<Jump> jumps;
  std::array<Jump::Limits, most> limits;
};

/// The jumps of one map z^p + C. In a deep view every sample has the same c to within a double. In a valley such as the
/// seahorses' it spends most of its unperturbed steps moving slowly past a cycle whose multiplier has a modulus near 1,
/// and any slow orbit passes near 0 again and again. The table divides the plane round 0, and round a slow cycle of a
/// short period, into squares that shrink towards those points. It keeps the jumps from each square, which are made
/// when first needed. Threads may share a table.
class JumpTable {
 public:
  struct Square {
    std::size_t ring = 0;    ///< The number of the square's ring in the table.
    std::size_t number = 0;  ///< The square's number in its ring.
    Complex centre;
    double radius = 0;  ///< The radius of a disc that contains the square.

    [[nodiscard]] bool is_beside_zero() const { return ring < rings; }
  };

  /// The table for z^power + c.
  JumpTable(Complex c, int power);
  /// The table for a Julia set with this constant, for views so wide that they have no reference to hold one. The
  /// tables of the last few constants are kept. Null if the slow cycle attracts, since proofs of the interior then do
  /// better.
  static std::shared_ptr<const JumpTable> of_julia_set(Complex c, int power);
  JumpTable(const JumpTable&) = delete;
  JumpTable& operator=(const JumpTable&) = delete;
  ~JumpTable();

  [[nodiscard]] bool has_slow_cycle() const { return !cycle_.empty(); }

  /// The square that contains z: one about 0 if |z|² is below `zero_norm`, which must be at most 1/4, and otherwise one
  /// about the slow cycle. Nothing if z is far from both.
  [[nodiscard]] std::optional<Square> square_of(Complex z, double zero_norm) const {
    if (norm(z) < zero_norm) return square_about(0, {}, z);
    if (cycle_.empty()) return std::nullopt;
    std::size_t nearest = 0;
    for (std::size_t i = 1; i < cycle_.size(); ++i)
      nearest = extent(z - cycle_[i]) < extent(z - cycle_[nearest]) ? i : nearest;
    if (!(extent(z - cycle_[nearest]) < 0.5)) return std::nullopt;
    return square_about(nearest + 1, cycle_[nearest], z - cycle_[nearest]);
  }

  /// The square's jumps, which `make()` computes on first use. `make` must give the same result on every thread, so
  /// that it does not matter which of two threads is first.
  template <class Make>
  const SquareJumps& jumps_from(const Square& square, const Make& make) const {
    const Ring* ring = rings_[square.ring].load(std::memory_order_acquire);
    const SquareJumps* kept = ring != nullptr ? (*ring)[square.number].load(std::memory_order_acquire) : nullptr;
    return kept != nullptr ? *kept : keep(square, std::cref(make));
  }

  /// Starts to fetch what `jumps_from` will read first.
  void prefetch(const Square& square) const {
    if (const Ring* ring = rings_[square.ring].load(std::memory_order_acquire))
      __builtin_prefetch(&(*ring)[square.number]);
  }

 private:
  using Ring = std::vector<std::atomic<const SquareJumps*>>;

  static constexpr std::size_t rings = 14;  ///< About each point.

  /// log2 of the squares along each side of a ring's lattice. Close to a cycle the map is nearly linear, so larger
  /// squares serve there. Those have the longest jumps to make, and the fewest samples to take them.
  static constexpr int log_across(std::size_t ring) {
    return ring < rings || ring % rings < 4 ? 5 : ring % rings < 6 ? 4 : 3;
  }

  /// `point` is 0 for 0, and counts the cycle's points from 1.
  static Square square_about(std::size_t point, Complex centre, Complex offset) {
    // Ring k holds the offsets below 2^−k and not below half of that, from k = 1. The last holds all that are smaller.
    const std::int64_t k = std::min<std::int64_t>(-FloatExp(extent(offset)).exponent - 1, rings);
    const std::size_t ring = point * rings + static_cast<std::size_t>(k - 1);
    const int across = 1 << log_across(ring);
    const double middle = across / 2.0;
    const double side = pow2(1 - k - log_across(ring));
    const auto index = [&](double part) {
      return std::min(static_cast<int>(part * pow2(k - 1 + log_across(ring)) + middle), across - 1);
    };
    const int x = index(offset.re);
    const int y = index(offset.im);
    return {ring, static_cast<std::size_t>(y * across + x), centre + Complex{x + 0.5 - middle, y + 0.5 - middle} * side,
            side * 0.71};
  }

  const SquareJumps& keep(const Square& square, const std::function<SquareJumps()>& make) const;

  std::vector<Complex> cycle_;
  mutable std::vector<std::atomic<Ring*>> rings_;
};

}  // namespace mandelreel
