#pragma once
// The YAML keys that scenes had in releases 1.0 and 1.1, and how they enter a fingerprint: the digest by which saved
// work is found. Neither the list nor the order may change. A later key needs nothing here: `fingerprint_of` takes it
// from the key table.

#include "base/digest.h"
#include "scene/model/film.h"

namespace mandelreel::compat {

/// Whether `add_released_keys` covers a key. `section` names the YAML map that holds the key, as `Section::name` does,
/// and is empty for the top level.
bool is_released_key(std::string_view section, std::string_view key);

/// Adds the values of those releases' keys to `digest`. `captions` is hashed in place of the scene's captions, and is
/// empty if the scene has none.
void add_released_keys(Digest& digest, const Shot& shot, std::string_view captions);

}  // namespace mandelreel::compat
