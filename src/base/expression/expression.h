#pragma once
// The parser for formulas and colourings that the user types: an expression such as `z^3 + c`, or statements such as
// `w = z^2, z = if(re(w) > 0, w, -w) + c`.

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
  std::string_view more_variables{};      ///< Follows the list of variables in an error, to say how to add one.
  std::vector<std::string> assignable{};  ///< The variables that a statement may set.
  /// Whether statements are followed by an expression that gives the result. Otherwise they only set variables.
  bool ends_in_value = false;
};

/// A parsed expression, or a list of statements. Evaluating `terms` in order runs it: each comes after its operands,
/// and the last gives an expression's value.
struct Expression {
  static constexpr std::size_t max_length = 20'000;  ///< In bytes. Longer text is an `ExpressionError`.
  static constexpr int max_depth = 64;               ///< Deeper nesting is an `ExpressionError`.

  /// Conditions read the real parts of their operands, and give 1 or 0.
  enum class Kind {
    number,
    variable,
    call,
    negate,
    add,
    subtract,
    multiply,
    divide,
    power,
    less,
    at_most,
    equal,
    unequal,
    both,
    either,
    assign,      ///< Sets the variable `name` to the operand, which is also the term's value.
    begin_if,    ///< The terms up to the matching `begin_else` run only if the operand is true.
    begin_else,  ///< The terms up to the matching `end_if` run only if it is false.
    end_if
  };

  struct Term {
    Kind kind{};
    std::vector<std::size_t> operands;  ///< Indices into `terms`.
    std::string name;                   ///< The variable's or function's name, in lower case.
    Decimal number;
    Decimal imaginary{};  ///< The imaginary part of a number, in a syntax that has such literals.
  };

  std::string text;
  std::vector<Term> terms;
  /// A warning for each part that people read in more than one way. It says how the part was read.
  std::vector<std::string> ambiguities;

  [[nodiscard]] bool has_statements() const { return std::ranges::count(terms, Kind::assign, &Term::kind) > 0; }
  [[nodiscard]] bool uses(std::string_view variable) const {
    return std::ranges::any_of(terms,
                               [&](const Term& term) { return term.kind == Kind::variable && term.name == variable; });
  }
};

/// The names, in lower case, that stand before an `=` in a text. A `Vocabulary` needs them before the text is parsed.
std::vector<std::string> assigned_names(std::string_view text);

/// Parses an expression or statements, or throws `ExpressionError`. Besides + - * / ^, the parser reads `**`, ², ³, π,
/// the signs − × · ÷, and an implied product such as `3z`. Commas or lines part statements, and `#` starts a comment.
Expression parse_expression(std::string_view text, const Vocabulary& vocabulary);

}  // namespace mandelreel
