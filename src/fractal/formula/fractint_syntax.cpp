#include "fractal/formula/fractint_syntax.h"

#include <fmt/format.h>

#include <map>
#include <utility>

#include "base/text.h"

namespace mandelreel {
namespace {

constexpr std::string_view fractint_parameters = "p1 p2 p3 p4 p5 ismand maxit centre magxmag rotskew";
constexpr std::string_view usual_functions = "sin sqr sinh cosh";
constexpr std::size_t most_fractint_names = 300;
/// The variable that holds the value of the last statement, which is the condition.
constexpr const char* last_value = "#last";

bool is_number_part(char c) { return (c >= '0' && c <= '9') || c == '.'; }
bool is_name_part(char c) { return (c >= 'a' && c <= 'z') || (c >= '0' && c <= '9') || c == '_'; }

/// The text in lower case, with no comments or spaces, and with one comma between statements.
std::string packed(std::string_view text) {
  std::string made;
  for (const std::string_view whole_line : words(text, "\r\n")) {
    std::string line = replace_all(lower(trim(whole_line.substr(0, whole_line.find(';')))), "\u00a0", "");
    line.ends_with('\\') ? line.pop_back() : line.push_back(',');
    for (const char c : line) {
      if (c == ':' && made.ends_with(',')) made.pop_back();
      if (c != ' ' && c != '\t' && (c != ',' || !(made.empty() || made.ends_with(',') || made.ends_with(':'))))
        made += c;
    }
  }
  if (made.ends_with(',')) made.pop_back();
  return made;
}

/// A recursive descent parser, whose depth is bounded by `Expression::max_depth`.
class FractintParser {
 public:
  using Kind = Expression::Kind;

  FractintParser(FractintSource& source, const std::vector<std::string>& functions)
      : source_(source), text_(source.text), functions_(functions) {}

  /// Parses the statements in a part of the text. Those of the loop also set `last_value`.
  Expression parse(std::size_t from, std::size_t to, bool is_loop) {
    text_ = std::string_view(source_.text).substr(0, to);
    at_ = from;
    // Fractint sets e once, as an ordinary variable.
    assign(is_loop ? last_value : "$e", is_loop ? number(0) : call("exp", number(1)));
    while (at_ < text_.size()) {
      if (take(",") || take(":")) continue;
      statement_ = at_;
      statement(is_loop);
    }
    if (!blocks_.empty()) fail("an 'if' is not closed; add 'endif'");
    for (const auto& [name, is_read_first] : is_read_first_) {
      if (is_loop && is_read_first && !has_word(FractintSource::unavailable, name))
        made_.ambiguities.push_back(fmt::format("{} is never set, so it is 0", quoted_text(name)));
    }
    return std::exchange(made_, {});
  }

 private:
  /// An `if` whose `endif` has not come yet.
  struct Block {
    int branches = 1;  ///< Its `if` and its `elseif`s.
    bool has_else = false;
  };

  [[noreturn]] void fail(const std::string& message) const {
    const std::size_t end = text_.find_first_of(",:", std::max(at_, statement_ + 1));
    throw ValueError(fmt::format("in {}, {}", quoted_text(text_.substr(statement_, end - statement_)), message));
  }

  [[nodiscard]] std::string_view rest() const { return text_.substr(at_); }
  [[nodiscard]] std::string_view next_name() const {
    if (rest().empty() || is_number_part(rest().front())) return "";
    return {rest().begin(), std::ranges::find_if_not(rest(), is_name_part)};
  }

  bool take(std::string_view token) {
    const bool found = rest().starts_with(token);
    at_ += found ? token.size() : 0;
    return found;
  }

  std::size_t add(Kind kind, std::vector<std::size_t> operands = {}, std::string name = "") {
    made_.terms.push_back({kind, std::move(operands), std::move(name)});
    return made_.terms.size() - 1;
  }
  std::size_t number(const Point& value) {
    made_.terms.push_back({.kind = Kind::number, .number = value.re, .imaginary = value.im});
    return made_.terms.size() - 1;
  }
  std::size_t number(double re, double im = 0) { return number({Decimal(FloatExp(re)), Decimal(FloatExp(im))}); }
  std::size_t call(std::string_view name, std::size_t argument) {
    return add(Kind::call, {argument}, std::string(name));
  }
  std::size_t assign(std::string name, std::size_t value) { return add(Kind::assign, {value}, std::move(name)); }

  /// Our name for a variable. A `$` keeps those of the formula's own apart from c, i and previous.
  std::string variable_named(std::string_view name) {
    if (name == "pixel") return "c";
    // A scene's keys are in British spelling.
    if (name == "center") return "centre";
    if (name == "z" || name == "pi" || (has_word(fractint_parameters, name) && name != "centre"))
      return std::string(name);
    if (is_read_first_.size() > most_fractint_names)
      fail(fmt::format("the formula has over {} variables; use fewer", most_fractint_names));
    return (has_word(FractintSource::unavailable, name) ? '#' : '$') + std::string(name);
  }

  void statement(bool is_loop) {
    const auto noted = [&](std::size_t value) { return is_loop ? assign(last_value, value) : value; };
    const std::string_view word = next_name();
    if (!has_word("if elseif else endif", word)) {
      noted(assignment());
      if (rest().starts_with(')')) fail("a ')' closes nothing; remove it, or add a '('");
      if (!rest().empty() && !take(",") && !take(":"))
        fail(fmt::format("{} does not belong; put an operator before it, or remove it",
                         quoted_text(rest().substr(0, 1))));
      return;
    }
    at_ += word.size();
    if (word == "if") {
      blocks_.emplace_back();
    } else if (blocks_.empty() || (word != "endif" && blocks_.back().has_else)) {
      fail(fmt::format("'{}' belongs to no 'if'; remove it", word));
    } else if (!blocks_.back().has_else) {
      add(Kind::begin_else);
    }
    Block& block = blocks_.back();
    block.has_else = word == "else";
    block.branches += word == "elseif" ? 1 : 0;
    if (word.ends_with("if") && word != "endif") add(Kind::begin_if, {noted(assignment())});
    if (word != "endif") return;
    for (int i = 0; i < block.branches; ++i) add(Kind::end_if);
    blocks_.pop_back();
  }

  std::size_t assignment() {
    if (++depth_ > Expression::max_depth)
      fail(fmt::format("it is nested over {} deep; write it more simply", Expression::max_depth));
    std::vector<std::string_view> targets;
    for (std::string_view name = next_name(); !name.empty(); name = next_name()) {
      if (!rest().substr(name.size()).starts_with('=') || rest().substr(name.size()).starts_with("==")) break;
      targets.push_back(name);
      at_ += name.size() + 1;
    }
    std::size_t value = comparison();
    for (bool both = false; (both = take("&&")) || (!(is_in_bars_ && rest().starts_with("|||")) && take("||"));)
      value = add(both ? Kind::both : Kind::either, {value, comparison()});
    for (const std::string_view target : targets) {
      if (is_read_first_.try_emplace(target, false).first->second)
        made_.ambiguities.push_back(fmt::format(
            "{} is read before it is set, and is then 0; in Fractint it has its value from the pixel before",
            quoted_text(target)));
      is_read_first_[target] = false;
      value = assign(variable_named(target), value);
    }
    --depth_;
    return value;
  }

  std::size_t comparison() {
    static constexpr auto relations = std::to_array<std::pair<std::string_view, Kind>>({{"<=", Kind::at_most},
                                                                                        {">=", Kind::at_most},
                                                                                        {"==", Kind::equal},
                                                                                        {"!=", Kind::unequal},
                                                                                        {"<", Kind::less},
                                                                                        {">", Kind::less}});
    for (std::size_t left = sum();;) {
      const auto* relation = std::ranges::find_if(relations, [&](const auto& each) { return take(each.first); });
      if (relation == relations.end()) return left;
      const std::size_t right = sum();
      left =
          add(relation->second, relation->first.starts_with('>') ? std::vector{right, left} : std::vector{left, right});
    }
  }

  std::size_t sum() {
    std::size_t left = product();
    for (bool plus = false; (plus = take("+")) || take("-");)
      left = add(plus ? Kind::add : Kind::subtract, {left, product()});
    return left;
  }

  std::size_t product() {
    std::size_t left = power();
    for (bool times = false; (times = take("*")) || take("/");)
      left = add(times ? Kind::multiply : Kind::divide, {left, power()});
    return left;
  }

  std::size_t power() {
    constexpr int first_with_zero_powers = 1900;
    std::size_t left = signed_operand();
    while (take("^"))
      left = add(Kind::call, {left, signed_operand()},
                 source_.release < first_with_zero_powers ? "fractint old power" : "fractint power");
    return left;
  }

  /// The length of the number that a text starts with, which may have a minus. 0 if it starts with none.
  static std::size_t number_length(std::string_view text, bool with_exponent) {
    const std::size_t sign = text.starts_with('-') ? 1 : 0;
    const std::size_t end = std::min(text.size(), text.find_first_not_of("0123456789.", sign));
    if (end == sign) return 0;
    const std::string_view tail = text.substr(end);
    if (!with_exponent || !tail.starts_with('e')) return end;
    const std::size_t digits = tail.starts_with("e-") || tail.starts_with("e+") ? 2 : 1;
    const std::size_t last = std::min(tail.size(), tail.find_first_not_of("0123456789", digits));
    return last > digits ? end + last : end;
  }

  Decimal take_number(bool with_exponent) {
    const std::string_view digits = rest().substr(0, number_length(rest(), with_exponent));
    const std::optional<Decimal> value = Decimal::parse(digits);
    if (!value || (!value->float_exp().is_zero() && std::abs(value->float_exp().exponent) > 1023))
      fail(fmt::format("{} is not a number from 1e-308 to 1e308; write one like 0.25", quoted_text(digits)));
    at_ += digits.size();
    return *value;
  }

  /// As in Fractint, a comma between two numbers makes them one, even with no brackets.
  std::size_t literal() {
    const std::size_t start = at_;
    const Decimal re = take_number(true);
    const std::string_view digits = text_.substr(start, at_ - start);
    const bool has_partner = rest().starts_with(',') && number_length(rest().substr(1), false) > 0;
    const bool is_bracketed = start > 0 && text_[start - 1] == '(';
    const std::size_t exponent = digits.find('e');
    if (has_partner && (is_bracketed || exponent == std::string_view::npos)) {
      ++at_;
      return number({re, take_number(is_bracketed)});
    }
    if (const std::size_t sign = digits.find_first_of("+-", exponent); sign != std::string_view::npos) {
      made_.ambiguities.push_back(fmt::format(
          "as in Fractint, {0} is read as ({0}){1}; write the number without an exponent if you mean it alone", digits,
          digits.substr(sign)));
      at_ = start + sign;
    }
    return number({re, {}});
  }

  std::size_t signed_operand() {
    int negations = 0;
    while (number_length(rest(), false) == 0 && (rest().starts_with('-') || rest().starts_with('+')))
      negations += text_[at_++] == '-' ? 1 : 0;
    const std::size_t value = operand();
    return negations % 2 == 0 ? value : add(Kind::negate, {value});
  }

  std::size_t enclosed(std::string_view closer) {
    const bool was_in_bars = std::exchange(is_in_bars_, closer == "|");
    const std::size_t inner = assignment();
    is_in_bars_ = was_in_bars;
    if (!take(closer)) fail(fmt::format("a closing '{}' is missing; add it", closer));
    return inner;
  }

  std::size_t operand() {
    if (number_length(rest(), false) > 0) return literal();
    if (take("(")) return enclosed(")");
    if (take("|")) return call("norm", enclosed("|"));
    const std::string_view name = next_name();
    if (name.empty()) fail("a number or a name is missing; add one");
    at_ += name.size();
    if (take("(")) return function(name, enclosed(")"));
    is_read_first_.try_emplace(name,
                               !has_word("pixel pi e center lastsqr", name) && !has_word(fractint_parameters, name));
    return add(Kind::variable, {}, variable_named(name));
  }

  /// What one of fn1 to fn4 stands for.
  std::string_view chosen_function(std::size_t index) {
    for (std::size_t i = source_.functions.size(); i <= index; ++i)
      source_.functions.emplace_back(i < functions_.size() && !functions_[i].empty() ? functions_[i]
                                                                                     : word_for(usual_functions, i));
    return source_.functions[index];
  }

  std::size_t function(std::string_view name, std::size_t x) {
    static const std::map<std::string_view, std::string_view> ours{{"cotan", "cot"},        {"cotanh", "coth"},
                                                                   {"real", "re"},          {"imag", "im"},
                                                                   {"log", "fractint log"}, {"sqrt", "fractint sqrt"}};
    if (has_word("fn1 fn2 fn3 fn4", name)) name = chosen_function(static_cast<std::size_t>(name.back() - '1'));
    if (const auto found = ours.find(name); found != ours.end()) return call(found->second, x);
    if (name == "srand") return add(Kind::variable, {}, "#rand");
    if (!has_word(fractint_function_names, name))
      fail(fmt::format("Fractint has no function {}; to multiply, write '*'", quoted_text(name)));
    if (name == "sqr" && reads_lastsqr_) assign("$lastsqr", call("norm", x));
    if (name == "ident") return x;
    if (name == "zero" || name == "one") return number(name == "one" ? 1 : 0);
    if (name == "recip") return add(Kind::divide, {number(1), x});
    if (name == "cosxx") return call("conj", call("cos", x));
    if (name == "acos") return add(Kind::multiply, {number(0, -1), call("fractint acosh", x)});
    if (name == "acosh" || name == "asin") return call("fractint " + std::string(name), x);
    if (name != "atanh") return call(name, x);
    const std::size_t ratio = add(Kind::divide, {add(Kind::add, {number(1), x}), add(Kind::subtract, {number(1), x})});
    return add(Kind::multiply, {number(0.5), call("log", ratio)});
  }

  FractintSource& source_;
  std::string_view text_;  ///< Up to the end of the part that is being parsed.
  const std::vector<std::string>& functions_;
  bool reads_lastsqr_ = text_.find("lastsqr") != std::string_view::npos;
  std::size_t at_ = 0;
  std::size_t statement_ = 0;  ///< Where the current statement begins.
  int depth_ = 0;
  bool is_in_bars_ = false;  ///< Whether the innermost enclosure is the bars of a modulus.
  std::vector<Block> blocks_;
  /// The names so far, each with whether it has been read but has no value yet.
  std::map<std::string_view, bool> is_read_first_;
  Expression made_;
};

}  // namespace

WrittenFormula parse_fractint_formula(std::string_view text, int release, const std::vector<std::string>& functions) {
  for (const std::string& name : functions) {
    if (!name.empty() && !has_word(fractint_function_names, name))
      throw ValueError(
          fmt::format("Fractint has no function {}; use one of {}", quoted_text(name), fractint_function_names));
  }
  FractintSource source{packed(text), release};
  if (source.text.size() > Expression::max_length)
    throw ValueError(fmt::format("a formula has at most {} characters; shorten it", Expression::max_length));
  const std::size_t loop = source.text.rfind(':') + 1;
  if (loop == source.text.size()) throw ValueError("the formula has no statements to repeat; write some after the ':'");
  FractintParser parser(source, functions);
  const auto initial = std::make_shared<const Expression>(parser.parse(0, loop, false));
  Expression step = parser.parse(loop, source.text.size(), true);
  step.ambiguities.insert(step.ambiguities.begin(), initial->ambiguities.begin(), initial->ambiguities.end());
  WrittenFormula formula;
  for (const std::string_view name : words(fractint_parameters)) {
    if (initial->uses(name) || step.uses(name)) formula.parameter_names.emplace_back(name);
  }
  formula.steps = {std::make_shared<const Expression>(std::move(step))};
  formula.condition = std::make_shared<const Expression>(
      Expression{.terms = {{.kind = Expression::Kind::variable, .name = last_value}}});
  source.initial = initial;
  formula.fractint = std::move(source);
  return formula;
}

Point fractint_default(std::string_view parameter) {
  const Decimal one(FloatExp(1));
  if (parameter == "maxit") return {Decimal(FloatExp(FractintSource::usual_limit)), {}};
  return parameter == "ismand" ? Point{one, {}} : parameter == "magxmag" ? Point{one, one} : Point{};
}

}  // namespace mandelreel
