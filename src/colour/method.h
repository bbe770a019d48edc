#pragma once

#include <string_view>

#include "fractal/channels.h"

namespace mandelreel {

/// What picks a sample's place in the palette. placement.cpp has each one's arithmetic. The numbers
/// are stored in fingerprints and pictures, so new ones go last.
enum class Method { smooth, count, stripes, distance };
constexpr std::string_view method_names = "smooth count stripes distance";

constexpr Channels needs(Method method) {
  switch (method) {
    case Method::smooth: return Channel::count;
    case Method::count: return Channel::whole_count;
    case Method::stripes: return Channel::count | Channel::stripe_average;
    case Method::distance: return Channel::distance;
  }
  return {};
}

}  // namespace mandelreel
