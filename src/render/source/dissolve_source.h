#pragma once

#include "render/source/image_source.h"

namespace mandelreel {

/// An image source that cross-fades two others of one size in linear light. `share` is the weight of `to`, from 0 to 1.
/// Raw values (uncoloured data, such as iteration counts) are not mixed, but come from the source with more weight.
std::shared_ptr<const ImageSource> dissolve(std::shared_ptr<const ImageSource> from,
                                            std::shared_ptr<const ImageSource> to, double share, Size size);

}  // namespace mandelreel
