#pragma once

#include "render/film/screen.h"
#include "render/plan/marks.h"

namespace mandelreel {

/// Adds the real and imaginary axes, with their ticks and numbers, to `marks`, the annotations to draw over a frame. An
/// axis that is out of view stays at the picture's edge, on the side where it lies.
void add_axes(const Screen& screen, const Annotation& axes, double opacity, Marks& marks);

/// The text of a tick's number. A long number shows only its last digits, down to `places` after the decimal point.
std::string tick_text(const Decimal& value, std::int64_t places);

}  // namespace mandelreel
