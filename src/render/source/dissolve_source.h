#pragma once

#include "render/source/image_source.h"

namespace mandelreel {

/// Mixes two pictures of one size in linear light, with `share` of the second. Its raw values are those of the greater
/// part.
std::shared_ptr<const ImageSource> dissolve(std::shared_ptr<const ImageSource> from,
                                            std::shared_ptr<const ImageSource> to, double share, Size size);

}  // namespace mandelreel
