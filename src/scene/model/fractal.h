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

/// The `fractal` section of a scene file: the formula that a shot iterates, and its iteration limit.
struct Fractal {
  /// What is drawn: `Power` is z^p + c; `Folded` has absolute values, as the Burning Ship does, or takes several
  /// formulas in turn; `Written` is an expression that the user typed, here with the parameter values that the shot
  /// starts with.
  std::variant<Power, Folded, Written, Buddhabrot> kind{};
  Family family{};  ///< Whether a pixel gives c (a Mandelbrot-type set) or the first z (a Julia set).
  /// The iteration limit, or nothing if it is automatic. For the Buddhabrot it is the greatest of the three.
  std::optional<std::uint64_t> iterations{};
  std::uint64_t least_iterations = 0;  ///< A floor for the automatic limit.

  /// The alternative `Kind` of `kind`, as in `as<Buddhabrot>()`, or null if `kind` holds another.
  template <class Kind>
  [[nodiscard]] const Kind* as() const {
    return std::get_if<Kind>(&kind);
  }

  /// Sets `kind` from a `Rule`, which is the same variant without the Buddhabrot.
  void set_rule(const Rule& rule) {
    std::visit([this](const auto& each) { kind = each; }, rule);
  }

  /// The formula to iterate, which for the Buddhabrot is z² + c. `constant` is used only as a Julia set's c.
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
