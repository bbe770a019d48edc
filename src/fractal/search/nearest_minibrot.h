#pragma once

#include <optional>

#include "base/cancel.h"
#include "fractal/formula/formula.h"
#include "fractal/formula/view.h"

namespace mandelreel {

struct NearMinibrot {
  View view;  ///< The view that frames the minibrot.
  std::uint64_t period = 0;
};

/// Finds a minibrot in a view, and never a bulb, by searching along a spiral from the view's centre. Returns nothing if
/// the search finds none.
std::optional<NearMinibrot> nearest_minibrot(const Formula& formula, const View& view, Cancel cancel);

}  // namespace mandelreel
