#pragma once

#include <optional>

#include "base/cancel.h"
#include "fractal/formula/formula.h"
#include "fractal/formula/view.h"

namespace mandelreel {

/// The centre of a small copy of the set: a c whose orbit returns to 0.
struct Nucleus {
  Point centre;
  std::uint64_t period = 0;
  int power = 2;
  /// The copy is the whole set times this, about `centre`.
  ComplexExp size;
  FloatExp error;          ///< How far `centre` may still be out.
  ComplexExp slope{};      ///< Of z after one period, by c.
  FloatExp first_error{};  ///< Of the guess from which Newton's method began.
};

/// The nucleus of least period within about `radius`, found only as closely as its size needs.
/// Nothing if there is none up to `most_period`, or Newton's method wanders off.
std::optional<Nucleus> find_nucleus(const Point& near, const FloatExp& radius, int power, std::uint64_t most_period,
                                    Cancel cancel);

/// The same nucleus to within `error`.
std::optional<Nucleus> refined(Nucleus nucleus, const FloatExp& error, Cancel cancel);

/// Whether it is a bulb on a larger component, and so round, where a copy has a cusp.
bool is_bulb(const Nucleus& nucleus, Cancel cancel);

/// The view that frames the copy. Nothing if its nucleus cannot be found closely enough.
std::optional<View> view_of(const Nucleus& nucleus, Cancel cancel);

}  // namespace mandelreel
