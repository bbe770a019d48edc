#pragma once

#include <vector>

#include "base/numeric/complex.h"

namespace mandelreel {

/// Squares polynomials with complex coefficients, modulo x^length − 1, by fast Fourier transforms in doubles.
/// `FourierOrbit` uses it to square very long numbers, whose digits are the coefficients.
///
/// The modulus x^n − w factors into x^(n/2) ∓ √w, and so on down to remainders of `block` coefficients, which are
/// squared term by term. Each SIMD vector then has one twiddle factor for all its lanes, and no bit reversal is needed.
class FourierSquare {
 public:
  static constexpr std::size_t block = 8;

  /// The length is the smallest supported one that is at least `least_length`, as `length_for` gives.
  explicit FourierSquare(std::size_t least_length);
  static std::size_t length_for(std::size_t least_length);

  [[nodiscard]] std::size_t length() const { return length_; }

  /// Squares, in place, the `length()` coefficients in `re` and `im`. The result is `length() / block` times too large.
  void square(double* re, double* im) const;

  /// The twiddle factors for one factor of the modulus, as a binary tree of its repeated halvings.
  struct Tree {
    /// Node 1 is the root, and node k has the children 2k and 2k + 1. An inner node holds the √w of its x^n − w, and a
    /// leaf holds w.
    std::vector<Complex> roots;
  };

 private:
  std::size_t length_;
  std::vector<Tree> trees_;  ///< One tree, or three for a length that is three times a power of two.
};

}  // namespace mandelreel
