#pragma once

#include "scene/model/timeline.h"

namespace mandelreel {

/// "250×", or "3.0×10²⁰".
std::string zoom_label(const FloatExp& zoom);

/// How large a picture on a desk would be after being magnified so many times.
std::string scale_label(const FloatExp& growth);

/// What the scene's overlay says at a moment, if it has one.
std::string overlay_label(const Video& video, const Timeline& timeline, const Moment& moment);

}  // namespace mandelreel
