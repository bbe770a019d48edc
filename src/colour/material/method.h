#pragma once

#include <string_view>

#include "fractal/samples/channels.h"

namespace mandelreel {

/// The colouring method: what picks a sample's position in the palette. placement.cpp has each method's arithmetic. The
/// enumerators' values are stored in pictures and in the hashes that identify saved renders, so new ones go just before
/// `written`.
enum class Method { smooth, count, stripes, distance, angle, trap, slope, root, rank, figure, written };
/// The methods' names in a scene. `Method::written` has no name: the scene gives an expression instead.
constexpr std::string_view method_names = "smooth count stripes distance angle trap slope root rank figure";

/// The orbit trap: the shape from which `Method::trap` measures the orbit's distance.
enum class Shape { cross, ring, point };
constexpr std::string_view shape_names = "cross ring point";

/// What picks the palette position of a sample inside the set: its interior distance, the period of its cycle, or an
/// expression, which has no name.
enum class InteriorMethod { distance, period, written };
constexpr std::string_view interior_method_names = "distance period";
constexpr Channels written_interior_channels =
    Channel::count | Channel::distance | Channel::angle | Channel::inside_orbit;

/// The *channels* (kinds of per-sample data) that a method reads. `WrittenMethod::channels` adds those of an
/// expression's variables.
constexpr Channels needs(Method method, Shape shape) {
  switch (method) {
    case Method::smooth:
    case Method::rank:
    case Method::figure:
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

/// A function applied to the count before it is scaled to a palette position, like Kalles Fraktaler's colour methods.
enum class Curve { linear, square_root, cube_root, fourth_root, log, log_log, arctangent };
constexpr std::string_view curve_names = "linear square-root cube-root fourth-root log log-log arctangent";

}  // namespace mandelreel
