#pragma once

#include <array>
#include <optional>

#include "fractal/formula/formula.h"

namespace mandelreel {

/// The density of the escaping orbits of z² + c.
struct Buddhabrot {
  std::array<std::uint64_t, 3> limits{5000, 500, 50};  ///< The iteration limits of red, green and blue.

  /// Whether the three limits are equal, so that one density goes through the palette.
  [[nodiscard]] bool has_one_limit() const { return limits[0] == limits[1] && limits[1] == limits[2]; }

  friend bool operator==(const Buddhabrot&, const Buddhabrot&) = default;
};

/// The scene's `fractal` section.
struct Fractal {
  /// A `Written` here has the parameters that the shot starts with.
  std::variant<Power, Folded, Written, Buddhabrot> kind{};
  Family family{};
  /// The iteration limit, or nothing if it is automatic. For the Buddhabrot it is the greatest of the three.
  std::optional<std::uint64_t> iterations{};
  std::uint64_t least_iterations = 0;  ///< A floor for the automatic limit.

  /// Null unless the fractal is of this kind.
  template <class Kind>
  [[nodiscard]] const Kind* as() const {
    return std::get_if<Kind>(&kind);
  }

  void set_rule(const Rule& rule) {
    std::visit([this](const auto& each) { kind = each; }, rule);
  }

  /// What is iterated. Only a Julia set uses `constant`.
  [[nodiscard]] Formula formula(const Point& constant = {}) const {
    return {match(
                kind, [](const Buddhabrot&) -> Rule { return Power{}; }, [](const auto& rule) -> Rule { return rule; }),
            family, family == Family::julia ? constant : Point{}};
  }

  [[nodiscard]] Capabilities capabilities() const {
    return as<Buddhabrot>() != nullptr ? Capabilities{} : formula().capabilities();
  }

  friend bool operator==(const Fractal&, const Fractal&) = default;
};

}  // namespace mandelreel
