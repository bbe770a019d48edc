#pragma once

#include "scene/model/timeline.h"

namespace mandelreel {

/// A zoom as text, such as "250×" or "3.0×10²⁰".
std::string zoom_label(const FloatExp& zoom);

/// Text that says how large a picture on a desk would be if magnified `growth` times, such as "As large as the Moon".
std::string scale_label(const FloatExp& growth);

/// The label to draw over the frame at one instant: its zoom or its scale, as `video.overlay` chooses. Empty if that
/// setting asks for neither.
std::string overlay_label(const Video& video, const Timeline& timeline, const Moment& moment);

}  // namespace mandelreel
