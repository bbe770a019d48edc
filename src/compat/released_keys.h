#pragma once
// The keys of releases 1.0 and 1.1, and how they enter a fingerprint. Saved work is found by that, so neither the
// list nor the order may change. A later key needs nothing here: `fingerprint_of` takes it from the key table.

#include "base/digest.h"
#include "scene/model/scene.h"

namespace mandelreel::compat {

/// Whether `add_released_keys` covers a key. The section is as in `Section::name`, or empty for the top level.
bool is_released_key(std::string_view section, std::string_view key);

/// `captions` stands for the scene's, and is empty if it has none.
void add_released_keys(Digest& digest, const Scene& scene, std::string_view captions);

}  // namespace mandelreel::compat
