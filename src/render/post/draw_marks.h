#pragma once

#include "io/text/subtitles.h"
#include "render/plan/marks.h"

namespace mandelreel {

/// Returns `image` with a frame's annotations (`marks`: lines, labels and inset pictures) drawn over it. Their text
/// keeps clear of `captions`, which are drawn later.
LinearImage with_marks(const Marks& marks, Size size, const std::vector<GlyphMask>& captions, LinearImage image);

}  // namespace mandelreel
