#pragma once

#include "fractal/reference/return_table.h"

namespace mandelreel {

/// The return maps of z^p + c about a point `c`, for a view so wide that it has no reference. The orbit of 0 is
/// followed in plain doubles, for at most `most_steps`. The maps stop where they no longer serve offsets of c up to
/// 2^log_c.
ReturnTable local_return_table(const Formula& formula, Complex c, double log_c, std::size_t most_steps, Cancel cancel);

}  // namespace mandelreel
