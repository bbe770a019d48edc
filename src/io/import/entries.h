#pragma once

#include <map>

#include "base/errors.h"
#include "io/import/numbers.h"

namespace mandelreel {

/// The `key: value` or `key = value` lines of another program's file, each with its file, line and column for errors.
class Entries {
 public:
  struct Entry {
    std::string value;
    Place place;
  };

  explicit Entries(std::string file) : file_(std::move(file)) {}

  /// Adds an entry. Of two with the same key, the first is kept.
  void add(const std::string& key, std::string_view value, int line, int column = 1) {
    entries_.emplace(key, Entry{std::string(value), {file_, line, column}});
  }

  [[nodiscard]] const Entry* find(const std::string& key) const {
    const auto found = entries_.find(key);
    return found == entries_.end() ? nullptr : &found->second;
  }

  /// Returns `parse(value)`, or `parse(fallback)` if the key is missing. Throws `InputError` if the key is missing and
  /// `fallback` is empty.
  template <class Parse>
  auto read(const std::string& key, const Parse& parse, std::string_view fallback = "") const {
    const Entry* entry = find(key);
    if (entry == nullptr && fallback.empty()) {
      throw InputError({file_}, "'" + key + "' is missing; save the file again from the program that made it");
    }
    return entry != nullptr ? at_place(entry->place, [&] { return parse(entry->value); }) : parse(fallback);
  }

  /// Reads a number as `read` does. Throws `InputError` unless it is from `least` to `most`.
  [[nodiscard]] double number(const std::string& key, const char* fallback, double least = -1e18,
                              double most = 1e18) const {
    return read(
        key, [&](std::string_view text) { return parse_number(text, least, most); }, fallback);
  }

  [[nodiscard]] std::uint64_t whole(const std::string& key, const char* fallback, double least = 0,
                                    double most = max_iterations) const {
    return read(
        key, [&](std::string_view text) { return parse_whole(text, least, most); }, fallback);
  }

 private:
  std::string file_;
  std::map<std::string, Entry> entries_;
};

}  // namespace mandelreel
