#pragma once

#include "base/control.h"
#include "fractal/formula/formula.h"
#include "fractal/formula/view.h"

namespace mandelreel {

/// Makes a written formula (one that the user typed) ready for a dive to `zoom`. If it has no `start`, it gets the
/// critical point whose set has the most to show, or else c if it is blank from 0, and a notice says so. If it has no
/// starting view of its own, it gets one that frames the whole set. `aspect` is the picture's width over its height.
/// Any other formula stays as it is.
Formula prepared_for_dive(Formula formula, const FloatExp& zoom, double aspect, const Control& control);

/// The same, but the formula keeps its start.
Formula framed_whole(const Formula& formula, double aspect, Cancel cancel);

/// The view from which a written formula's films start.
View home_view(const Formula& formula);

}  // namespace mandelreel
