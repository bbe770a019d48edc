#pragma once

#include <optional>

#include "base/cancel.h"
#include "fractal/formula/formula.h"
#include "fractal/formula/view.h"

namespace mandelreel {

struct NearMinibrot {
  View view;  ///< It frames the copy.
  std::uint64_t period = 0;
};

/// A small copy of the set in a view, and never a bulb. It looks along a spiral from the middle.
std::optional<NearMinibrot> nearest_minibrot(const Formula& formula, const View& view, Cancel cancel);

}  // namespace mandelreel
