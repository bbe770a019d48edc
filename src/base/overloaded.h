#pragma once

#include <variant>

namespace mandelreel {

template <class... Cases>
struct Overloaded : Cases... {
  using Cases::operator()...;
};
template <class... Cases>
Overloaded(Cases...) -> Overloaded<Cases...>;

/// Calls whichever of `cases` takes the alternative that `variant` holds. It does not compile if one is left out.
template <class Variant, class... Cases>
auto match(Variant&& variant, const Cases&... cases) {
  return std::visit(Overloaded{cases...}, std::forward<Variant>(variant));
}

}  // namespace mandelreel
