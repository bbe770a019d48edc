#pragma once

#include <optional>

#include "base/cancel.h"
#include "fractal/formula/formula.h"
#include "fractal/formula/view.h"

namespace mandelreel {

/// A c whose orbit returns to 0, under a formula that `is_stepped`.
///
/// Near 0 a period's map is the formula's first step, followed by a rotation or a mirror image. Where that rotation
/// keeps the folds in their place, the surroundings are a true copy of that step's set. Elsewhere they are a relative.
struct FoldedMinibrot {
  Point centre;
  std::uint64_t period = 0;
  FloatExp error;      ///< How far `centre` may still be out.
  MatrixExp to_plane;  ///< From the copy's own plane to offsets from `centre`.
  double misfit = 0;   ///< 0 for a true copy, and up to about 1.

  [[nodiscard]] FloatExp size() const { return mean_scale(to_plane); }
};

/// One of the least periods within `share` of a view's height. Nothing if Newton's method finds none.
std::optional<FoldedMinibrot> find_folded_minibrot(const Formula& formula, const View& near, double share,
                                                   std::uint64_t most_period, Cancel cancel);

/// The same copy to within `error`.
std::optional<FoldedMinibrot> refined(const Formula& formula, FoldedMinibrot minibrot, const FloatExp& error,
                                      Cancel cancel);

struct Framing {
  View view;
  bool flip = false;  ///< It sets a ship upright, and the rotation does the same for the copy.
  std::uint64_t period = 0;
};

/// The view that frames the copy with no skew.
std::optional<Framing> framing_of(const Formula& formula, const FoldedMinibrot& minibrot, Cancel cancel);

}  // namespace mandelreel
