#pragma once

#include "render/plan/frame_spec.h"

namespace mandelreel {

/// Wraps a frame and its post-processing as the source of another frame. The source claims its own tiles.
std::shared_ptr<const ImageSource> finished_source(FrameSpec frame);

}  // namespace mandelreel
