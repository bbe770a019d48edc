#pragma once

#include "base/expression/expression.h"
#include "fractal/samples/samples.h"

namespace mandelreel {

/// The values of an expression at each sample of a square tile, with their gradients. The gradients are for *band
/// limiting*, which averages the palette over each sample's width.
struct Field {
  Plane<double> value;
  /// The value's change over one sample spacing towards the set.
  Plane<float> inward;
  /// The value's change over one sample spacing at right angles to the direction of the set.
  Plane<float> across;
};

/// A colouring expression that a user wrote, ready to be evaluated over a tile in real numbers.
class ColourProgram {
 public:
  enum class Variable { automatic, count, distance, angle, slope, stripes, trap, rank, time, pi };

  static const Vocabulary& vocabulary();

  explicit ColourProgram(Expression expression);

  [[nodiscard]] const std::string& text() const { return expression_.text; }
  [[nodiscard]] bool uses(Variable variable) const;

  /// Evaluates the expression at every sample. `variables` is indexed by `Variable`, and needs a field for each
  /// variable that the expression uses, except `pi`. A result that is not finite, or whose magnitude is 1e15 or more,
  /// becomes 0.
  void evaluate(std::span<const Field* const> variables, Field& result) const;

 private:
  Expression expression_;
  std::vector<std::size_t> named_;  ///< For each term that is a variable or a function, its index in the vocabulary.
  std::vector<double> numbers_;     ///< For each term that is a number or `pi`, its value.
};

}  // namespace mandelreel
