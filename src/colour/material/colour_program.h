#pragma once

#include "base/expression/expression.h"
#include "fractal/samples/samples.h"

namespace mandelreel {

/// The values of an expression over a tile, with how fast they change for band limiting.
struct Field {
  Plane<double> value;
  /// From one sample to the next: towards the set, and across that.
  Plane<float> inward;
  Plane<float> across;
};

/// An expression of a colouring, over real numbers.
class ColourProgram {
 public:
  enum class Variable { automatic, count, distance, angle, slope, stripes, trap, time, pi };

  static const Vocabulary& vocabulary();

  explicit ColourProgram(Expression expression);

  [[nodiscard]] const std::string& text() const { return expression_.text; }
  [[nodiscard]] bool uses(Variable variable) const;

  /// `variables` has a field for each one that it uses, in their order. What is not finite comes out as 0.
  void evaluate(std::span<const Field* const> variables, Field& result) const;

 private:
  Expression expression_;
  std::vector<std::size_t> named_;  ///< For each term that is a variable or a function, its place in the vocabulary.
  std::vector<double> numbers_;     ///< For each that is a number.
};

}  // namespace mandelreel
