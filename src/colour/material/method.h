#pragma once

#include <string_view>

#include "fractal/samples/channels.h"

namespace mandelreel {

/// What picks a sample's place in the palette. placement.cpp has each one's arithmetic. The numbers
/// are stored in fingerprints and pictures, so new ones go last.
enum class Method { smooth, count, stripes, distance, angle, trap, slope, root, written };
/// An expression stands for the last.
constexpr std::string_view method_names = "smooth count stripes distance angle trap slope root";

/// What `Method::trap` measures the orbit's distance from.
enum class Shape { cross, ring, point };
constexpr std::string_view shape_names = "cross ring point";

/// The same inside the set.
enum class InteriorMethod { distance, period };
constexpr std::string_view interior_method_names = "distance period";

constexpr Channels needs(Method method, Shape shape) {
  switch (method) {
    case Method::smooth:
    case Method::written: return Channel::count;
    case Method::count: return Channel::whole_count;
    case Method::stripes: return Channel::count | Channel::stripe_average;
    case Method::distance: return Channel::distance;
    case Method::root:
    case Method::angle: return Channel::count | Channel::distance | Channel::angle;
    case Method::slope: return Channel::distance | Channel::slope;
    case Method::trap:
      return Channel::distance | (shape == Shape::cross  ? Channel::cross_trap
                                  : shape == Shape::ring ? Channel::ring_trap
                                                         : Channel::point_trap);
  }
  return {};
}

/// A function of the count, as Kalles Fraktaler's colour methods are.
enum class Curve { linear, square_root, cube_root, fourth_root, log, log_log, arctangent };
constexpr std::string_view curve_names = "linear square-root cube-root fourth-root log log-log arctangent";

}  // namespace mandelreel
