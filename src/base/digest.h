#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <type_traits>

#include "base/files.h"

namespace mandelreel {

/// A running 64-bit hash (XXH3) of values, used to identify and to check stored data.
class Digest {
 public:
  Digest& add(std::string_view bytes);

  template <class T>
  requires std::is_arithmetic_v<T> || std::is_enum_v<T> Digest& add(T value) {
    return add(std::string_view(reinterpret_cast<const char*>(&value), sizeof value));
  }

  template <class First, class Second, class... Rest>
  Digest& add(const First& first, const Second& second, const Rest&... rest) {
    return add(first).add(second, rest...);
  }

  /// Adds a file's bytes. A file that cannot be read counts as empty.
  Digest& add_file(const Path& path);
  /// Adds bytes as `add_file` would if a file held them.
  Digest& add_as_file(std::string_view bytes);

  [[nodiscard]] std::uint64_t value() const { return value_; }
  [[nodiscard]] std::string hex() const;

 private:
  std::uint64_t value_ = 0;
};

}  // namespace mandelreel
