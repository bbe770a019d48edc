#pragma once

#include <optional>

#include "base/cancel.h"
#include "fractal/formula/view.h"
#include "fractal/search/critical_orbit.h"

namespace mandelreel {

/// The centre of a minibrot or a bulb of a `CriticalFormula`: a c whose orbit returns to the critical point.
struct Nucleus {
  Point centre;
  std::uint64_t period = 0;
  CriticalFormula formula;
  /// The minibrot's scale and rotation: it is the set of z^power + c multiplied by this, about `centre`.
  ComplexExp size;
  FloatExp error;          ///< The estimated error of `centre`, in units of the plane.
  ComplexExp slope{};      ///< dz/dc after one period.
  FloatExp first_error{};  ///< The error of the guess from which Newton's method began.
};

/// The nucleus of least period within about `radius` of `near`, located only as closely as estimating its size needs.
/// Returns nothing if there is none up to `most_period`, or if Newton's method diverges.
std::optional<Nucleus> find_nucleus(const Point& near, const FloatExp& radius, const CriticalFormula& formula,
                                    std::uint64_t most_period, Cancel cancel);

/// The two halves of `find_nucleus`, for a caller that judges the period first.
struct PeriodSearch {
  std::uint64_t steps = 0;  ///< The steps that the orbit took, which are the period if one was `found`.
  bool found = false;
};
PeriodSearch period_in_disc(const Point& near, const FloatExp& radius, const CriticalFormula& formula,
                            std::uint64_t most_period, Cancel cancel);
std::optional<Nucleus> nucleus_of_period(const Point& near, const FloatExp& radius, const CriticalFormula& formula,
                                         std::uint64_t period, Cancel cancel);

/// Refines a nucleus to within `error`, in units of the plane. Returns nothing if Newton's method fails.
std::optional<Nucleus> refined(Nucleus nucleus, const FloatExp& error, Cancel cancel);

/// Whether the nucleus belongs to a round bulb on a larger component, and not to a minibrot, which has a cusp.
bool is_bulb(const Nucleus& nucleus, Cancel cancel);

/// The view that frames a nucleus's minibrot. Returns nothing if the nucleus cannot be located closely enough.
std::optional<View> view_of(const Nucleus& nucleus, Cancel cancel);

}  // namespace mandelreel
