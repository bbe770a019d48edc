#pragma once

#include <memory>
#include <vector>

#include "base/errors.h"

namespace mandelreel {

/// A YAML value with its place: its file, line and column. Aliases share nodes, and `<<` is already merged.
struct Node {
  enum class Kind { null, scalar, list, map };

  struct Entry {
    std::string key;  ///< The key in lower case and British spelling, as `canonical_key` gives it.
    Place place;
    std::shared_ptr<const Node> value;
  };

  Kind kind = Kind::null;
  Place place;
  bool flow = false;  ///< Whether the list or map is written in brackets or braces.
  /// Whether the scalar is in quotes, so that its text begins a column after `place`.
  bool quoted = false;
  std::string text;
  std::vector<std::shared_ptr<const Node>> items;
  std::vector<Entry> entries;
  std::size_t weight = 1;  ///< How many values the node would hold with its aliases written out.

  [[nodiscard]] const Entry* entry(std::string_view key) const {
    for (const Entry& candidate : entries) {
      if (candidate.key == key) return &candidate;
    }
    return nullptr;
  }

  [[nodiscard]] const Node* find(std::string_view key) const {
    const Entry* found = entry(key);
    return found != nullptr ? found->value.get() : nullptr;
  }
};

constexpr std::size_t max_nesting = 32;
constexpr std::size_t max_values = 1'000'000;

/// The one spelling of a key: `Center` becomes `centre`, and `motion-blur` `motion_blur`.
std::string canonical_key(std::string_view key);

/// Parses one document of decoded text. Throws `InputError`.
Node parse_yaml(const std::string& text, const std::string& file);

}  // namespace mandelreel
