#pragma once
// The language of written formulas and colourings.

#include <span>

#include "base/errors.h"
#include "base/numeric/decimal.h"

namespace mandelreel {

/// A mistake in an expression, so many characters from its start.
class ExpressionError : public ValueError {
 public:
  ExpressionError(std::size_t at, const std::string& message) : ValueError(message), offset(at) {}

  std::size_t offset;
};

/// What an expression may name.
struct Vocabulary {
  struct Function {
    std::string_view name;
    std::size_t arguments = 1;
  };

  std::vector<std::string> variables;
  std::span<const Function> functions;
};

/// A syntax tree. Each term comes after its operands, and the last is the whole.
struct Expression {
  static constexpr std::size_t max_length = 2000;
  static constexpr int max_depth = 64;

  enum class Kind { number, variable, call, negate, add, subtract, multiply, divide, power };

  struct Term {
    Kind kind{};
    std::vector<std::size_t> operands;
    std::string name;  ///< Of a variable or a function, in lower case.
    Decimal number;
  };

  std::string text;
  std::vector<Term> terms;

  [[nodiscard]] bool uses(std::string_view variable) const {
    return std::ranges::any_of(terms,
                               [&](const Term& term) { return term.kind == Kind::variable && term.name == variable; });
  }
};

/// Throws `ExpressionError`. It also reads `**`, ², ³, π, the printed signs for minus and times, and a product such as
/// `3z`.
Expression parse_expression(std::string_view text, const Vocabulary& vocabulary);

}  // namespace mandelreel
