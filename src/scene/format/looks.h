#pragma once

#include <span>
#include <string>
#include <string_view>

#include "scene/model/colouring.h"

namespace mandelreel {

/// A preset colouring, which a scene chooses by name with `look`: a set of values for the YAML keys of `colouring`.
struct Look {
  std::string_view name;
  std::string_view description;
  std::string_view keys;  ///< The keys of `colouring` that the look sets, as YAML.

  /// The look as a scene's `colouring` section, for a user to copy and change.
  [[nodiscard]] std::string text() const;
  /// The default colouring with the look's keys.
  [[nodiscard]] Colouring colouring() const;
  /// What a colouring becomes when a scene gives it this look.
  [[nodiscard]] Colouring applied_to(const Colouring& before) const;
};

/// The built-in looks. The first is the default.
std::span<const Look> looks();

/// Throws `ValueError` if no look has this name.
const Look& look_named(std::string_view name);

}  // namespace mandelreel
