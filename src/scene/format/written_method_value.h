#pragma once
// The keys of written colourings and image layers.

#include "scene/format/keys.h"

namespace mandelreel {

/// One of the names, or an expression.
void read_method(const Node& value, const Key& key, SceneBuilder& builder);
void read_image(const Node& value, const Key& key, SceneBuilder& builder);
/// For `u` and `v`.
void read_image_place(const Node& value, const Key& key, SceneBuilder& builder);
/// Refuses the keys of a layer that its image leaves no use for.
void check_image_keys(const Node& map, const ColourMapSpec& read);

}  // namespace mandelreel
