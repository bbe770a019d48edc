#pragma once

#include "render/plan/frame_spec.h"

namespace mandelreel {

/// An image source that draws `frame` with its post-processing (glow, motion blur and so on) already applied. A
/// dissolve between two shots mixes two such sources, so that each shot keeps its own effects.
std::shared_ptr<const ImageSource> post_processed_source(FrameSpec frame);

}  // namespace mandelreel
