#pragma once

#include "base/numeric/decimal.h"

namespace mandelreel {

/// Limits on a view's coordinates, zoom (as powers of 10) and iterations. Reading a value beyond them is an error.
constexpr double max_coordinate = 1000;
constexpr int min_zoom_exponent = -3;
constexpr int max_zoom_exponent = 1'000'000;
constexpr double max_iterations = 1e15;

// The functions below read numbers as people type them (1_000, 1.0E+06, 10^6, 2^100, 3x10^8, a typographic minus), and
// throw `ValueError` for anything else or out of range.

Decimal parse_decimal(std::string_view text);
double parse_number(std::string_view text, double least, double most);
std::uint64_t parse_whole(std::string_view text, double least, double most);
/// Parses a real or imaginary coordinate, whose digits may be wrapped over lines.
Decimal parse_coordinate(std::string_view text);
Decimal parse_zoom(std::string_view text);
/// Parses a complex number written as "a + bi", "bi" or "a, b".
Point parse_point(std::string_view text);
/// Returns `constant`, or throws `ValueError` if it is too far from 0 to be a Julia set's constant.
Point checked_constant(Point constant);
/// Parses a time such as 70, 70s, 1:10 or 1:01:10 into seconds.
double parse_time(std::string_view text);
/// Parses a size such as 8MB, 1.5GiB, 512M or a plain number into bytes.
std::uint64_t parse_bytes(std::string_view text);

}  // namespace mandelreel
