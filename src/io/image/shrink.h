#pragma once

#include <array>
#include <functional>
#include <span>

#include "io/image/picture.h"

namespace mandelreel {

using FloatPixel = std::array<float, 4>;

/// Shrinks a picture from one size to another that is no larger either way. Each new pixel is the mean of the area
/// that it covers. Rows are read and written once each, from the top, and only a few are held.
void shrink_by_area(Size from, Size to, const std::function<void(int y, std::span<FloatPixel> row)>& read,
                    const std::function<void(int y, std::span<const FloatPixel> row)>& write);

}  // namespace mandelreel
