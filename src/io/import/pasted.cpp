#include "io/import/pasted.h"

#include <map>

#include "base/errors.h"
#include "base/text.h"
#include "base/text_encoding.h"
#include "io/import/fractint_par.h"
#include "io/import/numbers.h"

namespace mandelreel {
namespace {

constexpr const char* no_place = "that is not a location; write it like centre: [-0.75, 0.1], zoom: 1e6";

std::optional<Decimal> as_number(std::string_view word) {
  try {
    return parse_decimal(word.substr(0, word.size() - (word.ends_with('i') || word.ends_with('x') ? 1 : 0)));
  } catch (const ValueError&) {
    return std::nullopt;
  }
}

/// 10²² becomes 10^22.
std::string with_plain_exponents(std::string text) {
  const auto raised = words("\u2070 \u00b9 \u00b2 \u00b3 \u2074 \u2075 \u2076 \u2077 \u2078 \u2079");
  for (std::size_t digit = 0; digit < raised.size(); ++digit)
    text = replace_all(text, raised[digit], '\1' + std::to_string(digit));
  for (std::size_t at = text.find('\1'); at != std::string::npos; at = text.find('\1', at))
    text.replace(
        at, 1,
        text.rfind('^', at) != std::string::npos && text.find_first_not_of("0123456789", text.rfind('^', at) + 1) == at
            ? ""
            : "^");
  return text;
}

/// The numbers after each word. Numbers before any word are under "".
std::map<std::string, std::vector<Decimal>> labelled_numbers(const std::string& text) {
  const std::map<std::string, std::string> spellings{
      {"center", "centre"}, {"real", "re"},  {"x", "re"},     {"imag", "im"},   {"imaginary", "im"},
      {"y", "im"},          {"r", "radius"}, {"mag", "zoom"}, {"magn", "zoom"}, {"magnification", "zoom"}};
  std::string joined = with_plain_exponents(text);
  for (const auto& [from, to] :
       {std::pair{"\u2212", "-"}, {" + ", " "}, {" - ", " -"}, {" \u00d7 ", "x"}, {"\u00d7", "x"}, {" x 10", "x10"}})
    joined = replace_all(joined, from, to);
  // a+bi is two numbers.
  for (std::size_t i = 1; i < joined.size(); ++i) {
    if ((joined[i] == '+' || joined[i] == '-') && std::isdigit(static_cast<unsigned char>(joined[i - 1])) != 0)
      joined.insert(i++, " ");
  }
  std::map<std::string, std::vector<Decimal>> numbers;
  std::string label;
  for (const std::string_view word : words(joined, " \t\n,;:=[]{}()\"'")) {
    if (const std::optional<Decimal> number = as_number(word)) {
      numbers[label].push_back(*number);
    } else if (word != "-" && word != "i") {
      label = word;
      if (spellings.contains(label)) label = spellings.at(label);
      numbers[label];
    }
  }
  return numbers;
}

Pasted parse_typed(const std::string& text) {
  auto numbers = labelled_numbers(text);
  for (const char* label : {"zoom", "radius", "rotation"}) {
    if (numbers.contains(label) && numbers[label].size() != 1) throw ValueError(no_place);
  }
  // Numbers with no names count only where there is nothing else.
  const bool bare = numbers.size() == 1 + numbers.count("zoom") && numbers.contains("");
  std::vector<Decimal> centre = numbers[bare ? "" : "centre"];
  if (centre.empty() && numbers["re"].size() == 1 && numbers["im"].size() == 1)
    centre = {numbers["re"][0], numbers["im"][0]};
  if (bare && centre.size() == 3) numbers["zoom"].push_back(centre.back());
  if (centre.size() == 2 + (bare && centre.size() == 3 ? 1U : 0U)) {
    Pasted pasted{.has_formula = false};
    Location& place = pasted.location;
    place.centre = {parse_coordinate(centre[0].scientific()), parse_coordinate(centre[1].scientific())};
    if (numbers["zoom"].empty() && !numbers["radius"].empty() && numbers["radius"][0] != Decimal())
      numbers["zoom"] = {Decimal(FloatExp(2) / numbers["radius"][0].float_exp(), 15)};
    pasted.has_zoom = !numbers["zoom"].empty();
    if (pasted.has_zoom) place.zoom = parse_zoom(numbers["zoom"][0].scientific());
    const auto number = [&](const char* label, double usual, double least) {
      return numbers[label].empty() ? usual : parse_number(numbers[label][0].scientific(), least, Stretch::max_factor);
    };
    place.rotation = number("rotation", 0, -1e9);
    place.stretch = Stretch::by(number("factor", 1, 1), number("angle", 0, -1e9));
    return pasted;
  }
  throw ValueError(no_place);
}

}  // namespace

Pasted parse_pasted(std::string_view text, std::string_view name) {
  const std::string file = "the pasted text";
  const std::string clean = decode_text(text).text;
  if (std::optional<Pasted> address = parse_web_address(trim(clean))) return *address;
  const std::string plain = lower(trim(clean));
  const std::string packed = '\n' + replace_all(replace_all(plain, " ", ""), "\t", "");
  const auto has = [&](const char* part) { return packed.find(part) != std::string::npos; };
  // People type the first three keys of a .kfr too, and do not mean its downward imaginary axis.
  const bool has_kfr_keys = has("\nre:") && has("\nim:") && has("\nzoom:") && words(plain, "\n").size() > 3;
  if (has_kfr_keys && !has("centre:") && !has("center:")) return {parse_kfr(clean, file)};
  if (has("{") && (has("center-mag=") || has("corners=") || has("type="))) return {ParFile(clean, file).location(name)};
  if (has("\n[location]") && has("\nreal=") && !has("\nreal=\"")) return {parse_deepdrill_ini(clean, file)};
  if (has("\nreal=\"") || has("location.real=") || has("\n[location]") || has("\nprogram="))
    return {parse_toml_location(clean, file)};
  return parse_typed(plain);
}

}  // namespace mandelreel
