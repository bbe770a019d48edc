#include "io/import/fractint_commands.h"

#include <algorithm>

#include "base/errors.h"
#include "base/text.h"
#include "fractal/formula/written_formula.h"
#include "io/import/numbers.h"

namespace mandelreel {

EntryCommands::EntryCommands(std::string_view body) {
  for (const std::string_view word : words(body)) {
    const std::size_t equals = word.find('=');
    const std::string key = lower(word.substr(0, equals));
    const std::string_view value = equals == std::string_view::npos ? "" : word.substr(equals + 1);
    if (key == "reset") values_ = {{key, "0"}};
    if (!value.empty() && (key == "corners" || key == "center-mag"))
      values_.erase(key == "corners" ? "center-mag" : "corners");
    if (!value.empty()) values_[key] = key == "colors" ? std::string(value) : lower(value);
  }
}

std::string_view EntryCommands::text(const std::string& key, std::string_view usual) const {
  const auto found = values_.find(key);
  return found != values_.end() ? found->second : usual;
}

std::vector<Decimal> EntryCommands::numbers(const std::string& key, std::string_view usual, std::size_t count) const {
  std::vector<Decimal> all;
  if (text(key).find(".#") != std::string_view::npos)
    throw ValueError("its " + key + " was lost when it was saved, and reads -1.#IND; choose another entry");
  for (const std::string_view field : split(text(key, usual), '/'))
    all.push_back(field.empty() || field == "16bit" ? Decimal() : parse_decimal(field));
  all.resize(std::max(all.size(), count));
  return all;
}

double EntryCommands::number(const std::string& key, std::string_view usual) const {
  return std::clamp(numbers(key, usual, 1).front().narrow(), -1e18, 1e18);
}

std::vector<std::string> EntryCommands::misspelt_keys() const {
  static const std::vector<std::string> shaping{"center-mag",  "corners",  "maxiter", "formulaname",
                                                "formulafile", "function", "params",  "colors",
                                                "inside",      "outside",  "bailout", "potential"};
  std::vector<std::string> messages;
  for (const auto& [key, value] : values_) {
    if (std::ranges::count(shaping, key) > 0) continue;
    if (const std::string hint = suggest(key, shaping); hint.ends_with('?'))
      messages.push_back(quoted_text(key) + " is not used; " + hint);
  }
  return messages;
}

std::string_view EntryCommands::type() const {
  std::string_view name = text("type", "mandel");
  if (name.ends_with('*')) name.remove_suffix(1);
  if (name.ends_with("fp")) name.remove_suffix(2);
  return name;
}

int EntryCommands::release() const {
  constexpr int before_numbers = 1730;
  if (text("reset").empty()) return FractintSource::latest_release;
  const int given = static_cast<int>(std::clamp(number("reset", ""), 0.0, 1.0 * FractintSource::latest_release));
  // Iterated Dynamics, which followed Fractint, counts from 100 again.
  return given == 0                                 ? before_numbers
         : given < FractintSource::earliest_release ? FractintSource::latest_release
                                                    : given;
}

std::uint64_t EntryCommands::maxiter() const {
  return text("maxiter").empty() ? FractintSource::usual_limit : parse_whole(text("maxiter"), 0, max_iterations);
}

double EntryCommands::bailout(double usual) const {
  const std::vector<Decimal> potential = numbers("potential", "0", 3);
  if (potential[0] != Decimal() && potential[2].narrow() > 0) return std::min(potential[2].narrow(), 1e18);
  if (const double given = number("bailout", "0"); given > 0) return given;
  return number("biomorph", "-1") >= 0 ? 100 : usual;
}

}  // namespace mandelreel
