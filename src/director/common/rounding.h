#pragma once
// The director rounds its numbers, so that the scenes that it writes are easy to read.

#include <fmt/format.h>

#include "io/import/numbers.h"

namespace mandelreel {

/// The number that a scene would hold if `value` were written with this many decimal places. Never -0.
inline double to_places(double value, int places) {
  return parse_decimal(fmt::format("{:.{}f}", value, places)).narrow() + 0.0;
}

/// The number that a scene would hold if `value` were written with this many significant digits. Never -0.
inline double to_digits(double value, int digits) {
  return parse_decimal(fmt::format("{:.{}g}", value, digits)).narrow() + 0.0;
}

}  // namespace mandelreel
