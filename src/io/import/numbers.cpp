#include "io/import/numbers.h"

#include <fmt/format.h>

#include "base/errors.h"
#include "base/text.h"
#include "fractal/formula/formula.h"

namespace mandelreel {
namespace {

constexpr double max_seconds = 1e6;

/// The text in lower case, with typographic signs replaced by ASCII and the separators of digit groups removed.
std::string plain(std::string_view typed) {
  std::string text = lower(typed);
  for (const char* minus : {"\u2212", "\u2013", "\u2011", "\u2010"}) text = replace_all(std::move(text), minus, "-");
  for (const char* gap : {"_", "\u00a0", "\u2009", "\u202f"}) text = replace_all(std::move(text), gap, "");
  return std::string(trim(replace_all(replace_all(std::move(text), "\u00d7", "x"), "*", "x")));
}

std::string without_blanks(std::string text) {
  std::erase_if(text, [](char c) { return c == ' ' || c == '\n' || c == '\t' || c == '\\'; });
  return text;
}

std::optional<Decimal> parse_power(const std::string& text) {
  const std::size_t caret = text.find('^');
  const std::size_t times = text.rfind('x', caret);
  const std::string factor = times == std::string::npos ? "1" : text.substr(0, times);
  const std::string base_text = text.substr(times + 1, caret - times - 1);
  const std::string exponent_text = text.substr(caret + 1);
  if (std::optional<Decimal> exact = Decimal::parse(factor + 'e' + exponent_text); exact && base_text == "10")
    return exact;
  const auto scale = Decimal::parse(factor);
  const auto base = Decimal::parse(base_text);
  const auto exponent = Decimal::parse(exponent_text);
  if (!scale || !base || !exponent || base->narrow() <= 0) return std::nullopt;
  const double log_size = log2(base->float_exp()) * exponent->narrow();
  if (!(std::abs(log_size) < 3.0 * Decimal::max_exponent)) return std::nullopt;
  // Only a power of two is exact in a double; the rest are rounded to the digits that are right.
  return Decimal(scale->float_exp() * floatexp_exp2(log_size), log_size == std::floor(log_size) ? 17 : 13);
}

[[noreturn]] void refuse_number(std::string_view typed, const std::string& text) {
  if (text.find(',') != std::string::npos) {
    throw ValueError(fmt::format("{} has a comma; write a decimal point and no thousands separators, as in 1234.5",
                                 quoted_text(typed)));
  }
  const std::size_t e = text.find_first_of("e^");
  if (e != std::string::npos && Decimal::parse(text.substr(0, e)) && Decimal::parse(text.substr(e + 1))) {
    throw ValueError(
        fmt::format("{} is out of range; use a whole exponent of at most {}", quoted_text(typed), max_zoom_exponent));
  }
  throw ValueError(fmt::format("{} is not a number; write it like 2, -0.75 or 1e28", quoted_text(typed)));
}

/// Where the imaginary part of "a+bi" starts: at the last sign that is not an exponent's.
std::size_t imaginary_start(const std::string& text) {
  for (std::size_t i = text.size(); i-- > 1;) {
    const char before = text[i - 1];
    if ((text[i] == '+' || text[i] == '-') && before != 'e' && before != '^') return i;
  }
  return 0;
}

}  // namespace

Decimal parse_decimal(std::string_view text) {
  const std::string number = plain(text);
  const std::optional<Decimal> value =
      number.find('^') == std::string::npos ? Decimal::parse(number) : parse_power(without_blanks(number));
  if (!value) refuse_number(text, number);
  return *value;
}

double parse_number(std::string_view text, double least, double most) {
  const double value = parse_decimal(text).narrow();
  if (value < least || value > most)
    throw ValueError(fmt::format("{} is out of range; use {:g} to {:g}", quoted_text(text), least, most));
  return value;
}

std::uint64_t parse_whole(std::string_view text, double least, double most) {
  const double value = parse_number(text, least, most);
  if (value != std::floor(value))
    throw ValueError(fmt::format("{} is not a whole number; leave out the fraction", quoted_text(text)));
  return static_cast<std::uint64_t>(value);
}

Decimal parse_coordinate(std::string_view text) {
  Decimal value = parse_decimal(without_blanks(std::string(text)));
  if (std::abs(value.narrow()) > max_coordinate) {
    throw ValueError(fmt::format("{} is far outside the set, which lies between -2 and 2; check its decimal point",
                                 quoted_text(text)));
  }
  return value;
}

Point checked_constant(Point constant) {
  if (abs(constant.narrow()) <= Formula::max_constant) return constant;
  throw ValueError(
      fmt::format("this constant is too far out, and its Julia set is invisible dust; keep it within {} of 0",
                  Formula::max_constant));
}

Decimal parse_zoom(std::string_view text) {
  Decimal zoom = parse_decimal(text);
  const double exponent = log2(zoom.float_exp()) / std::log2(10.0);
  if (zoom.float_exp().mantissa <= 0 || exponent < min_zoom_exponent - 1e-9 || exponent > max_zoom_exponent + 1e-6) {
    throw ValueError(fmt::format("a zoom of {} is out of range; use 1e{} to 1e{}, where 1 shows the whole set",
                                 quoted_text(text), min_zoom_exponent, max_zoom_exponent));
  }
  return zoom;
}

Point parse_point(std::string_view text) {
  std::string number = replace_all(replace_all(without_blanks(plain(text)), "+-", "-"), "j", "i");
  std::erase_if(number, [](char c) { return c == '(' || c == ')' || c == '[' || c == ']'; });
  if (number.find('i') == std::string::npos) {
    const std::vector<std::string_view> parts = split(number, ',');
    if (parts.size() == 2) return {parse_coordinate(parts[0]), parse_coordinate(parts[1])};
    if (parts.size() > 2) refuse_number(text, number);
    throw ValueError(
        fmt::format("{} is not a point; write both parts, as in [-0.75, 0.1] or -0.75 + 0.1i", quoted_text(text)));
  }
  const std::size_t start = imaginary_start(number);
  std::string imaginary = number.substr(start);
  if (std::ranges::count(imaginary, 'i') != 1) refuse_number(text, number);
  imaginary = replace_all(replace_all(replace_all(imaginary, "xi", ""), "ix", ""), "i", "");
  if (imaginary.empty() || imaginary == "+" || imaginary == "-") imaginary += '1';
  return {start == 0 ? Decimal() : parse_coordinate(number.substr(0, start)), parse_coordinate(imaginary)};
}

double parse_time(std::string_view text) {
  std::string number = plain(text);
  if (number.ends_with('s')) number.pop_back();
  const std::vector<std::string_view> parts = split(number, ':');
  double seconds = 0;
  for (std::size_t i = 0; i < parts.size(); ++i) {
    const std::optional<Decimal> part = Decimal::parse(trim(parts[i]));
    if (!part && number.find(',') != std::string::npos) refuse_number(text, number);
    if (!part || parts.size() > 3 || parts[i].starts_with('-') || (i > 0 && part->narrow() >= 60)) {
      throw ValueError(fmt::format("{} is not a time; write seconds from 0, like 70, 2.5s or 1:10", quoted_text(text)));
    }
    seconds = seconds * 60 + part->narrow();
  }
  if (seconds > max_seconds)
    throw ValueError(fmt::format("{} is too long; use at most {:.0f} seconds", quoted_text(text), max_seconds));
  return seconds;
}

std::uint64_t parse_bytes(std::string_view text) {
  const std::string number = without_blanks(plain(text));
  const std::size_t unit_at = std::min(number.find_first_of("kmgtb"), number.size());
  const std::string unit = number.substr(unit_at);
  const std::size_t rank = unit.empty() || unit == "b" ? 0 : std::string_view("kmgt").find(unit[0]) + 1;
  const std::string suffix = rank == 0 ? "" : unit.substr(1);
  const std::optional<Decimal> amount = Decimal::parse(number.substr(0, unit_at));
  const double bytes = amount ? amount->narrow() * std::pow(suffix == "b" ? 1000 : 1024, rank) : 0;
  if (bytes < 1 || bytes > 1e18 || (rank == 0 && unit.size() > 1) ||
      (!suffix.empty() && suffix != "b" && suffix != "ib")) {
    throw ValueError(fmt::format("{} is not an amount of bytes; write it like 8MB or 2GiB", quoted_text(text)));
  }
  return static_cast<std::uint64_t>(bytes);
}

}  // namespace mandelreel
