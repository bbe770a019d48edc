#pragma once

#include <vector>

#include "base/numeric/complex.h"

namespace mandelreel {

/// Squares polynomials with complex coefficients, modulo x^length − 1, by fast Fourier transforms in doubles.
///
/// x^n − w splits into x^(n/2) ∓ √w, and so on down to remainders of one `block`, which are squared term by term. Each
/// vector then has one root for all its lanes, and nothing has to be put in order.
class FourierSquare {
 public:
  static constexpr std::size_t block = 8;

  /// Its length is the least that it has of at least `least_length`.
  explicit FourierSquare(std::size_t least_length);
  static std::size_t length_for(std::size_t least_length);

  [[nodiscard]] std::size_t length() const { return length_; }

  /// In place. The result is `length() / block` times too large.
  void square(double* re, double* im) const;

  /// One part of the polynomial that is halved again and again.
  struct Tree {
    /// Node 1 is the whole, and node k has 2k and 2k + 1 below it. Each holds the √w of its x^n − w, and a leaf holds
    /// w.
    std::vector<Complex> roots;
  };

 private:
  std::size_t length_;
  std::vector<Tree> trees_;  ///< One, or three for a length that is three times a power of two.
};

}  // namespace mandelreel
