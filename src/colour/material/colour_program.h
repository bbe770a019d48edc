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
  enum class Variable {
    automatic,
    count,
    distance,
    angle,
    slope,
    stripes,
    trap,
    rank,
    whole,
    end_x,
    end_y,
    nearest,
    nearest_step,
    time,
    pi
  };

  /// The names that any colouring may use.
  static const Vocabulary& vocabulary();
  /// The names for one text, which may set variables of its own. `is_interior` is for the inside of the set.
  static Vocabulary vocabulary_for(std::string_view text, bool is_interior = false);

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
  /// For each term, the one that has its value: itself, or the expression that a statement gave to its variable.
  std::vector<std::size_t> sources_;
  std::vector<double> numbers_;  ///< For each term that is a number or `pi`, its value.
};

}  // namespace mandelreel
