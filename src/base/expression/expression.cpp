#include "base/expression/expression.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <array>
#include <map>

#include "base/text.h"

namespace mandelreel {

namespace {

bool is_digit(char c) { return c >= '0' && c <= '9'; }
bool starts_name(char c) { return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_'; }
bool continues_name(char c) { return starts_name(c) || is_digit(c); }

/// The name that a text starts with, if an `=` that is not a comparison follows it. Otherwise empty.
std::string_view assigned_at(std::string_view text) {
  if (text.empty() || !starts_name(text.front())) return "";
  const auto length = static_cast<std::size_t>(std::ranges::find_if_not(text, continues_name) - text.begin());
  const std::string_view rest = text.substr(std::min(text.size(), text.find_first_not_of(" \t", length)));
  return rest.starts_with('=') && !rest.starts_with("==") ? text.substr(0, length) : "";
}

/// What to write in place of an unknown function. A name that is a function elsewhere is no slip of the hand, and the
/// one nearest in spelling would give another picture.
std::string advice_on_function(const std::string& name, const std::vector<std::string>& names) {
  static const std::map<std::string_view, std::string_view> equals{{"ln", "log(x)"},
                                                                   {"log2", "log(x)/log(2)"},
                                                                   {"log10", "log(x)/log(10)"},
                                                                   {"exp2", "2^x"},
                                                                   {"sqr", "x^2"},
                                                                   {"cbrt", "x^(1/3)"},
                                                                   {"pow", "x^y"},
                                                                   {"sec", "1/cos(x)"},
                                                                   {"csc", "1/sin(x)"},
                                                                   {"cot", "1/tan(x)"},
                                                                   {"cotan", "1/tan(x)"},
                                                                   {"sech", "1/cosh(x)"},
                                                                   {"csch", "1/sinh(x)"},
                                                                   {"coth", "1/tanh(x)"},
                                                                   {"cotanh", "1/tanh(x)"},
                                                                   {"sinc", "sin(x)/x"},
                                                                   {"cosxx", "conj(cos(x))"},
                                                                   {"real", "re(x)"},
                                                                   {"imag", "im(x)"}};
  if (const auto equal = equals.find(name); equal != equals.end()) return fmt::format("write {}", equal->second);
  const bool is_inverse = has_word("asin acos atan atan2 asinh acosh atanh acot asec acsc", name);
  return is_inverse ? fmt::format("use one of {}", fmt::join(names, ", "))
                    : suggest(name.starts_with("arc") ? 'a' + name.substr(3) : name, names);
}

/// What to write in place of an unknown variable.
std::string advice_on_variable(const std::string& name, const Vocabulary& vocabulary) {
  static const std::map<std::string_view, std::string> equals{
      {"pixel", "c"}, {"j", "i"}, {"prev", "previous"}, {"zold", "previous"}};
  if (name == "e") return "write exp(x) for e^x";
  const auto equal = equals.find(name);
  if (equal != equals.end() && std::ranges::count(vocabulary.variables, equal->second) > 0)
    return "write " + equal->second;
  const std::string advice = suggest(name, vocabulary.variables);
  return advice.ends_with('?') ? advice : advice + std::string(vocabulary.more_variables);
}

/// A recursive descent parser, whose depth is bounded by `Expression::max_depth`.
class ExpressionParser {
 public:
  using Kind = Expression::Kind;

  ExpressionParser(std::string_view text, const Vocabulary& vocabulary) : text_(text), vocabulary_(vocabulary) {}

  Expression parse() {
    if (text_.size() > Expression::max_length)
      fail(0, fmt::format("an expression has at most {} characters; shorten it", Expression::max_length));
    statements();
    if (peek() == ')') fail(at_, "this ')' closes nothing; remove it, or add a '('");
    if (peek() == '=')
      fail(at_, "only a name can stand before '=', at the start of a statement; to compare, write '=='");
    if (peek() == ':') fail(at_, "':' is of Fractint's syntax; give such a formula as {fractint: \"...\"}");
    if (peek() == '&' || peek() == '|') fail(at_, "conditions are joined by the words 'and' and 'or'; write one");
    if (peek() != '\0' || at_ < text_.size())
      fail(at_, fmt::format("{} does not belong here; put one of + - * / ^ before it, or remove it", here()));
    made_.text = text_;
    return std::move(made_);
  }

 private:
  [[noreturn]] void fail(std::size_t at, const std::string& message) const {
    const auto begins_character = [](char c) { return (static_cast<unsigned char>(c) & 0xc0U) != 0x80; };
    throw ExpressionError(static_cast<std::size_t>(std::ranges::count_if(text_.substr(0, at), begins_character)),
                          message);
  }

  [[nodiscard]] std::string here() const { return quoted_text(text_.substr(at_, text_.find(' ', at_) - at_)); }

  char peek() {
    // The later ones are the no-break, thin and zero-width spaces of text from a web page.
    static constexpr auto spaces =
        std::to_array<std::string_view>({" ", "\t", "\r", "\n", "\u00a0", "\u2002", "\u2003", "\u2005", "\u2007",
                                         "\u2009", "\u200a", "\u200b", "\u202f", "\u2060", "\ufeff"});
    const auto is_next = [&](std::string_view space) { return text_.substr(at_).starts_with(space); };
    for (;;) {
      if (const auto* space = std::ranges::find_if(spaces, is_next); space != spaces.end()) {
        at_ += space->size();
      } else if (is_next("#")) {
        at_ = std::min(text_.size(), text_.find('\n', at_));
      } else {
        return at_ < text_.size() ? text_[at_] : '\0';
      }
    }
  }

  /// Consumes the next token if it is one of `spellings`, a list separated by spaces. Returns whether it did.
  bool take(std::string_view spellings) {
    peek();
    return std::ranges::any_of(words(spellings), [&](std::string_view spelling) {
      const bool found = text_.substr(at_).starts_with(spelling);
      at_ += found ? spelling.size() : 0;
      return found;
    });
  }

  std::size_t add(Expression::Term term) {
    made_.terms.push_back(std::move(term));
    return made_.terms.size() - 1;
  }

  /// The name that the next statement sets, or empty if none comes next.
  std::string_view next_assigned() { return peek(), assigned_at(text_.substr(at_)); }

  /// Whether a line has ended since the last token.
  [[nodiscard]] bool is_on_new_line() const {
    const std::size_t before = text_.substr(0, at_).find_last_not_of(" \t");
    return before != std::string_view::npos && (text_[before] == '\n' || text_[before] == '\r');
  }

  void statements() {
    if (next_assigned().empty()) return void(condition());
    has_statements_ = true;
    while (!next_assigned().empty()) {
      assignment();
      if (peek() == '\0' && !vocabulary_.ends_in_value) return;
      if (!take(", ;") && !is_on_new_line() && peek() != '\0') {
        if (!next_assigned().empty()) fail(at_, "a new statement begins here; put a comma before it");
        return;
      }
    }
    if (peek() != '\0' && !vocabulary_.ends_in_value)
      fail(at_,
           "among statements, each sets a variable; put a name and '=' before this, as in 'z = ', or '#' if it is a "
           "comment");
    if (peek() != '\0') condition();
  }

  std::size_t assignment() {
    const std::string name = lower(next_assigned());
    if (name.empty()) return condition();
    if (std::ranges::count(vocabulary_.assignable, name) == 0)
      fail(at_, vocabulary_.assignable.empty() && std::ranges::count(vocabulary_.variables, "z") > 0
                    ? "nothing can be set here; to compare, write '=='"
                    : fmt::format("{} has a meaning of its own, so it cannot be set; choose another name", name));
    nest();
    at_ = text_.find('=', at_) + 1;
    const std::size_t value = assignment();
    --depth_;
    return add({Kind::assign, {value}, name});
  }

  void nest() {
    if (++depth_ > Expression::max_depth)
      fail(at_, fmt::format("an expression is nested at most {} deep; write it more simply", Expression::max_depth));
  }

  /// Whether an operator that is a word comes next. A variable of that name hides it.
  bool is_next_word(std::string_view word) {
    peek();
    const std::size_t end = at_ + word.size();
    return lower(text_.substr(at_, word.size())) == word && (end >= text_.size() || !continues_name(text_[end])) &&
           std::ranges::count(vocabulary_.variables, word) == 0;
  }

  bool take_word(std::string_view word) {
    const bool found = is_next_word(word);
    at_ += found ? word.size() : 0;
    return found;
  }

  std::size_t condition() {
    std::size_t left = conjunction();
    while (take_word("or")) left = add({Kind::either, {left, conjunction()}});
    return left;
  }

  std::size_t conjunction() {
    std::size_t left = comparison();
    while (take_word("and")) left = add({Kind::both, {left, comparison()}});
    return left;
  }

  std::size_t comparison() {
    struct Relation {
      std::string_view spellings;
      Kind kind;
      bool is_swapped = false;
    };
    static constexpr std::array<Relation, 6> relations{{{"<= ≤", Kind::at_most},
                                                        {">= ≥", Kind::at_most, true},
                                                        {"==", Kind::equal},
                                                        {"!= ≠", Kind::unequal},
                                                        {"<", Kind::less},
                                                        {">", Kind::less, true}}};
    const auto next = [&] {
      return std::ranges::find_if(relations, [&](const Relation& each) { return take(each.spellings); });
    };
    const std::size_t left = sum();
    const auto* relation = next();
    if (relation == relations.end()) return left;
    const std::size_t right = sum();
    if (const std::size_t start = at_; next() != relations.end())
      fail(start, "comparisons do not chain; join two with 'and', as in 'a < b and b < c'");
    return add({relation->kind, relation->is_swapped ? std::vector{right, left} : std::vector{left, right}});
  }

  std::size_t sum() {
    std::size_t left = product();
    for (bool plus = false; (plus = take("+")) || take("- − –");)
      left = add({plus ? Kind::add : Kind::subtract, {left, product()}});
    return left;
  }

  std::size_t product() {
    std::size_t left = signed_power();
    for (bool times = false; (times = take("* × · ⋅")) || take("/ ÷");) {
      const std::size_t start = at_;
      const std::size_t right = signed_power();
      if (!times) note_implied_divisor(start, right);
      left = add({times ? Kind::multiply : Kind::divide, {left, right}});
    }
    return left;
  }

  /// Notes a divisor such as the 2i of 1/2i, which began at `start`. Many people mean (1/2) i by that.
  void note_implied_divisor(std::size_t start, std::size_t divisor) {
    while (made_.terms[divisor].kind == Kind::negate) divisor = made_.terms[divisor].operands.front();
    const auto factor = implied_factors_.find(divisor);
    const std::string_view whole = trim(text_.substr(start, at_ - start));
    if (factor == implied_factors_.end() || text_.find('(', start) < factor->second) return;
    made_.ambiguities.push_back(fmt::format(
        "'/{0}' divides by all of {0}; write /({0}) if you mean that, or /{1}*{2} if not", whole,
        trim(text_.substr(start, factor->second - start)), trim(text_.substr(factor->second, at_ - factor->second))));
  }

  /// With `in_exponent`, z^2c is not read as z^(2c).
  std::size_t signed_power(bool in_exponent = false) {
    nest();
    const std::size_t term = take("- − –") ? add({Kind::negate, {signed_power(in_exponent)}})
                             : take("+")   ? signed_power(in_exponent)
                                           : power(in_exponent);
    --depth_;
    return term;
  }

  std::size_t power(bool in_exponent) {
    const std::size_t base = operand();
    if (take("^ **")) return add({Kind::power, {base, signed_power(true)}});
    if (const bool squared = take("²"); squared || take("³"))
      return add({Kind::power, {base, add({.kind = Kind::number, .number = Decimal(FloatExp(squared ? 2 : 3), 1)})}});
    const bool has_factor = !in_exponent && made_.terms[base].kind == Kind::number &&
                            (starts_name(peek()) || peek() == '(' || text_.substr(at_).starts_with("π"));
    if (!has_factor || is_next_word("and") || is_next_word("or") || !next_assigned().empty() ||
        (has_statements_ && is_on_new_line()))
      return base;
    const std::size_t factor = at_;
    const std::size_t product = add({Kind::multiply, {base, signed_power()}});
    implied_factors_[product] = factor;
    return product;
  }

  std::size_t operand() {
    const char first = peek();
    if (is_digit(first) || first == '.') return number();
    if (take("π")) return add({.kind = Kind::variable, .name = "pi"});
    if (!next_assigned().empty() && is_on_new_line())
      fail(at_, "a statement begins here before the last is complete; finish that one");
    if (starts_name(first)) return named();
    const std::size_t start = at_;
    if (take("(")) {
      const std::size_t inner = condition();
      close(start);
      return inner;
    }
    if (first == '|') fail(at_, "bars are not used; write cabs(z) for the modulus, or abs(z) for each part");
    if (at_ == text_.size()) fail(at_, "the expression ends too soon; add a number or a name");
    fail(at_, fmt::format("{} does not belong here; put a number or a name before it, or remove it", here()));
  }

  void close(std::size_t opened) {
    if (take(")")) return;
    if (at_ == text_.size()) fail(opened, "this '(' is never closed; add a ')'");
    fail(at_, fmt::format("{} does not belong here; put a ')' or one of + - * / ^ before it", here()));
  }

  std::size_t number() {
    const std::size_t start = at_;
    const auto skip_to_end_of = [&](std::string_view kinds) {
      at_ = std::min(text_.size(), text_.find_first_not_of(kinds, at_));
    };
    skip_to_end_of("0123456789.");
    const std::string_view rest = text_.substr(at_);
    const std::size_t sign = rest.size() > 2 && (rest[1] == '-' || rest[1] == '+') ? 2 : 1;
    if (rest.size() > sign && (rest[0] == 'e' || rest[0] == 'E') && is_digit(rest[sign])) {
      at_ += sign;
      skip_to_end_of("0123456789");
    }
    const std::string_view digits = text_.substr(start, at_ - start);
    const std::optional<Decimal> value = Decimal::parse(digits);
    if (!value) fail(start, fmt::format("{} is not a number; write one like 0.25 or 1e-3", quoted_text(digits)));
    constexpr std::int64_t most_exponent = 100'000;
    if (const FloatExp size = value->float_exp(); !size.is_zero() && std::abs(size.exponent) > most_exponent)
      fail(start, "this number is too far from 1; keep within 1e-30000 and 1e30000");
    return add({.kind = Kind::number, .number = *value});
  }

  std::size_t named() {
    const std::size_t start = at_;
    while (at_ < text_.size() && continues_name(text_[at_])) ++at_;
    const std::string name = lower(text_.substr(start, at_ - start));
    const bool is_variable = std::ranges::count(vocabulary_.variables, name) > 0;
    const auto function = std::ranges::find(vocabulary_.functions, name, &Vocabulary::Function::name);
    const bool is_function = function != vocabulary_.functions.end();
    if (peek() != '(' || (is_variable && is_on_new_line())) {
      if (is_variable) return add({.kind = Kind::variable, .name = name});
      if (is_function) fail(start, fmt::format("{0} is a function; write {0}(…)", name));
      fail(start, fmt::format("{} is not known here; {}", quoted_text(name), advice_on_variable(name, vocabulary_)));
    }
    if (is_variable) fail(at_, fmt::format("{0} is not a function; to multiply, write {0}*(…)", name));
    if (!is_function) {
      std::vector<std::string> names;
      for (const Vocabulary::Function& each : vocabulary_.functions) names.emplace_back(each.name);
      fail(start, fmt::format("there is no function {}; {}", quoted_text(name), advice_on_function(name, names)));
    }
    const std::size_t opened = at_++;
    std::vector<std::size_t> arguments{condition()};
    while (take(",")) arguments.push_back(condition());
    close(opened);
    if (arguments.size() != function->arguments)
      fail(start, fmt::format("{} takes {} and not {}; give that many, with commas between", name,
                              function->arguments == 1 ? "one value" : fmt::format("{} values", function->arguments),
                              arguments.size()));
    return add({Kind::call, std::move(arguments), name});
  }

  std::string_view text_;
  const Vocabulary& vocabulary_;
  std::size_t at_ = 0;
  int depth_ = 0;
  bool has_statements_ = false;
  Expression made_;
  /// For each product that has no sign, such as 3z, where its second factor begins in the text.
  std::map<std::size_t, std::size_t> implied_factors_;
};

}  // namespace

std::vector<std::string> assigned_names(std::string_view text) {
  std::vector<std::string> names;
  text = text.substr(0, Expression::max_length);
  for (std::size_t at = 0; at < text.size(); ++at) {
    if (text[at] == '#') at = std::min(text.size() - 1, text.find('\n', at));
    if (at > 0 && continues_name(text[at - 1])) continue;
    const std::string name = lower(assigned_at(text.substr(at)));
    if (!name.empty() && std::ranges::count(names, name) == 0) names.push_back(name);
  }
  return names;
}

Expression parse_expression(std::string_view text, const Vocabulary& vocabulary) {
  return ExpressionParser(text, vocabulary).parse();
}

}  // namespace mandelreel
