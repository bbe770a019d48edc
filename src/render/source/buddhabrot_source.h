#pragma once

#include "render/source/image_source.h"

namespace mandelreel {

/// The kind of image source that draws the Buddhabrot: the density of escaping orbits, counted afresh for each view and
/// tone mapped.
const SourceKind& buddhabrot_source();

}  // namespace mandelreel
