#pragma once
// The parser for formulas and colourings that the user types as expressions, such as `z^3 + c`.

#include <span>

#include "base/errors.h"
#include "base/numeric/decimal.h"

namespace mandelreel {

/// A syntax error, or an unknown name, in an expression.
class ExpressionError : public ValueError {
 public:
  ExpressionError(std::size_t at, const std::string& message) : ValueError(message), offset(at) {}

  std::size_t offset;  ///< Where the error is, in characters (not bytes) from the start of the text.
};

/// The variables and functions that an expression may name.
struct Vocabulary {
  struct Function {
    std::string_view name;
    std::size_t arguments = 1;
  };

  std::vector<std::string> variables;
  std::span<const Function> functions;
  std::string_view more_variables{};  ///< Follows the list of variables in an error, to say how to add one.
};

/// A parsed expression, as a syntax tree. In `terms`, each node comes after its operands, and the last is the root.
struct Expression {
  static constexpr std::size_t max_length = 2000;  ///< In bytes. Longer text is an `ExpressionError`.
  static constexpr int max_depth = 64;             ///< Deeper nesting is an `ExpressionError`.

  enum class Kind { number, variable, call, negate, add, subtract, multiply, divide, power };

  struct Term {
    Kind kind{};
    std::vector<std::size_t> operands;  ///< Indices into `terms`.
    std::string name;                   ///< The variable's or function's name, in lower case.
    Decimal number;
  };

  std::string text;
  std::vector<Term> terms;
  /// A warning for each part that people read in more than one way. It says how the part was read.
  std::vector<std::string> ambiguities;

  [[nodiscard]] bool uses(std::string_view variable) const {
    return std::ranges::any_of(terms,
                               [&](const Term& term) { return term.kind == Kind::variable && term.name == variable; });
  }
};

/// Parses an expression, or throws `ExpressionError`. Besides + - * / ^, the parser reads `**`, ², ³, π, the signs − ×
/// · ÷, and an implied product such as `3z`.
Expression parse_expression(std::string_view text, const Vocabulary& vocabulary);

}  // namespace mandelreel
