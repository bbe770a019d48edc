#pragma once

#include "render/plan/frame_spec.h"

namespace mandelreel {

/// A frame after its post-processing, as a source for another frame.
std::shared_ptr<const ImageSource> finished_source(FrameSpec frame);

}  // namespace mandelreel
