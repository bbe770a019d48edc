#pragma once

#include "render/source/image_source.h"

namespace mandelreel {

/// Mixes two pictures of one size in linear light, with `share` of the second, from 0 to 1. The raw values are those of
/// the picture with the greater share.
std::shared_ptr<const ImageSource> dissolve(std::shared_ptr<const ImageSource> from,
                                            std::shared_ptr<const ImageSource> to, double share, Size size);

}  // namespace mandelreel
