#pragma once

#include "base/digest.h"
#include "scene/model/shot.h"

namespace mandelreel {

// Hashes a scene's YAML keys into a render's fingerprint, so that saved work is resumed only for the same scene.

/// Whether the caller has digested a key in some other way. The section is empty for the top level.
using KeyFilter = std::function<bool(std::string_view section, std::string_view key)>;

/// What identifies an image in a digest: the pixels that were loaded or, for release 1.2's saved work, the image's name
/// and the bytes that its file has now.
enum class ImageIdentity { pixels, file };

/// Adds to a digest every value that a scene gives, by walking the key tables, and the bytes of any file that one
/// names. Leaves out keys that do not affect frames, those that are `covered`, and defaults outside the keyframes.
void add_given_keys(Digest& digest, const Shot& shot, const KeyFilter& covered,
                    ImageIdentity images = ImageIdentity::pixels);

}  // namespace mandelreel
