#pragma once

#include <span>
#include <vector>

#include "base/numeric/matrix.h"

namespace mandelreel {

/// A real-linear map from some complex numbers to others: a grid of 2×2 matrices, times 2^`exponent`. It holds the
/// derivatives of a formula that has several variables. With one variable it is a `MatrixExp`.
struct BlockMatrix {
  std::size_t rows = 0;
  std::size_t columns = 0;
  std::int64_t exponent = FloatExp::zero_exponent;

  BlockMatrix() = default;
  /// A map to 0.
  BlockMatrix(std::size_t height, std::size_t width)
      : rows(height), columns(width), several_(height * width > 1 ? height * width : 0) {}

  /// Row by row.
  [[nodiscard]] std::span<Matrix> blocks() { return several_.empty() ? std::span(&only_, 1) : several_; }
  [[nodiscard]] std::span<const Matrix> blocks() const {
    return several_.empty() ? std::span(&only_, 1) : std::span<const Matrix>(several_);
  }

  [[nodiscard]] const Matrix& block(std::size_t row, std::size_t column) const {
    return blocks()[row * columns + column];
  }
  [[nodiscard]] MatrixExp at(std::size_t row, std::size_t column) const {
    return MatrixExp(block(row, column), exponent);
  }
  /// A block over 2^unit.
  [[nodiscard]] Matrix narrow(std::size_t row, std::size_t column, std::int64_t unit) const {
    return block(row, column) * pow2(exponent - unit);
  }

  /// Sets a block that is 0 so far.
  void set(std::size_t row, std::size_t column, const MatrixExp& value) {
    if (value.exponent > exponent) rescale(value.exponent);
    blocks()[row * columns + column] = value.narrow(exponent);
  }

  friend BlockMatrix operator*(const BlockMatrix& a, const BlockMatrix& b) {
    BlockMatrix product(a.rows, b.columns);
    product.exponent = a.exponent + b.exponent;
    for (std::size_t i = 0; i < product.blocks().size(); ++i) {
      for (std::size_t k = 0; k < a.columns; ++k)
        product.blocks()[i] = product.blocks()[i] + a.block(i / b.columns, k) * b.block(k, i % b.columns);
    }
    product.normalise();
    return product;
  }

  friend BlockMatrix operator+(BlockMatrix a, const BlockMatrix& b) {
    a.rescale(std::max(a.exponent, b.exponent));
    for (std::size_t i = 0; i < a.blocks().size(); ++i)
      a.blocks()[i] = a.blocks()[i] + b.blocks()[i] * pow2(b.exponent - a.exponent);
    a.normalise();
    return a;
  }

  /// A bound on one result, if no input's modulus is above 1.
  [[nodiscard]] FloatExp gain(std::size_t row) const {
    double sum = 0;
    for (std::size_t column = 0; column < columns; ++column) sum += block(row, column).widest();
    return FloatExp(sum, exponent);
  }

  /// The greatest `gain`.
  friend FloatExp widest(const BlockMatrix& a) {
    FloatExp most;
    for (std::size_t row = 0; row < a.rows; ++row) most = std::max(most, a.gain(row));
    return most;
  }

 private:
  void rescale(std::int64_t unit) {
    for (Matrix& each : blocks()) each = each * pow2(exponent - unit);
    exponent = unit;
  }

  void normalise() {
    double largest = 0;
    for (const Matrix& each : blocks()) largest = std::max(largest, extent(each));
    rescale(FloatExp(largest, exponent).exponent);
  }

  Matrix only_;  ///< The block, if there is just one, so that no memory is allocated.
  std::vector<Matrix> several_;
};

}  // namespace mandelreel
