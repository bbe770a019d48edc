#pragma once

#include "render/source/image_source.h"

namespace mandelreel {

/// The density of escaping orbits, counted afresh for each view and tone mapped.
const SourceKind& buddhabrot_source();

}  // namespace mandelreel
