#pragma once

#include <span>
#include <string>
#include <string_view>

namespace mandelreel {

struct Look {
  std::string_view name;
  std::string_view description;
  std::string_view keys;  ///< Of `colouring`, as YAML.

  /// As a scene's `colouring` section, to copy and change.
  [[nodiscard]] std::string text() const;
};

std::span<const Look> looks();

/// Throws `ValueError` if there is none.
const Look& look_named(std::string_view name);

}  // namespace mandelreel
