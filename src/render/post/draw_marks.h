#pragma once

#include "io/text/subtitles.h"
#include "render/plan/marks.h"

namespace mandelreel {

/// A picture with its annotations, whose text keeps clear of the `captions` that will be drawn over it.
LinearImage with_marks(const Marks& marks, Size size, const std::vector<GlyphMask>& captions, LinearImage image);

}  // namespace mandelreel
