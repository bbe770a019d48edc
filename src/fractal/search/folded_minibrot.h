#pragma once

#include <optional>

#include "base/cancel.h"
#include "fractal/formula/formula.h"
#include "fractal/formula/view.h"

namespace mandelreel {

/// A minibrot of a built-in formula, which may have reflections, as the Burning Ship does. Its centre is a c whose
/// orbit returns to 0.
///
/// Near 0 a period's map is the formula's first step, followed by a rotation or a mirror image. Where that rotation
/// keeps the folds (the absolute values' axes) in place, the minibrot has the shape of that step's own set. Otherwise
/// it has the shape of a related set.
struct FoldedMinibrot {
  Point centre;
  std::uint64_t period = 0;
  FloatExp error;      ///< The estimated error of `centre`, in units of the plane.
  MatrixExp to_plane;  ///< Maps the minibrot's own coordinates to offsets from `centre`.
  double misfit = 0;   ///< How far the shape is from the first step's set: 0 if they match, and up to about 1.

  [[nodiscard]] FloatExp size() const { return mean_scale(to_plane); }
};

/// A minibrot of one of the lowest periods near the centre of `near`, within about `share` × the view's height. Returns
/// nothing if Newton's method finds none.
std::optional<FoldedMinibrot> find_folded_minibrot(const Formula& formula, const View& near, double share,
                                                   std::uint64_t most_period, Cancel cancel);

/// Refines a minibrot's centre to within `error`, in units of the plane. Returns nothing if Newton's method fails.
std::optional<FoldedMinibrot> refined(const Formula& formula, FoldedMinibrot minibrot, const FloatExp& error,
                                      Cancel cancel);

/// A view of a minibrot, and how to orient the picture.
struct Framing {
  View view;
  /// Whether to point the imaginary axis down, which shows a set such as the Burning Ship upright. The view's rotation
  /// does the same for the minibrot.
  bool flip = false;
  std::uint64_t period = 0;
};

/// The view that frames a minibrot with no skew. Returns nothing if its centre cannot be refined.
std::optional<Framing> framing_of(const Formula& formula, const FoldedMinibrot& minibrot, Cancel cancel);

}  // namespace mandelreel
