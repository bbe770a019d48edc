#pragma once

#include <map>

#include "base/numeric/decimal.h"

namespace mandelreel {

/// The `key=value` settings of an entry of a Fractint .par file. Of several with the same key, the last counts.
class EntryCommands {
 public:
  explicit EntryCommands(std::string_view body);

  /// A key's value, which is in lower case unless it is `colors`.
  [[nodiscard]] std::string_view text(const std::string& key, std::string_view usual = "") const;
  /// A key's numbers, which slashes separate. There are at least `count`, with 0 for those left out. Throws
  /// `ValueError`, as do the functions below.
  [[nodiscard]] std::vector<Decimal> numbers(const std::string& key, std::string_view usual, std::size_t count) const;
  /// The first of a key's numbers.
  [[nodiscard]] double number(const std::string& key, std::string_view usual) const;

  /// A message for each key that Fractint does not have, and that is nearly one which shapes the picture.
  [[nodiscard]] std::vector<std::string> misspelt_keys() const;

  /// The fractal's type, without the marks of its variant for floating point.
  [[nodiscard]] std::string_view type() const;
  /// The version of Fractint that the entry asks for, times 100.
  [[nodiscard]] int release() const;
  [[nodiscard]] std::uint64_t maxiter() const;
  /// The greatest |z|² of a built-in type, whose default is `usual`.
  [[nodiscard]] double bailout(double usual) const;

 private:
  std::map<std::string, std::string> values_;
};

}  // namespace mandelreel
