#pragma once
// Parses and writes the YAML keys of colouring methods typed as expressions, and of layers that show an image. The key
// tables (keys.h) call these functions.

#include "scene/format/keys.h"

namespace mandelreel {

/// Reads `method`: the name of a colouring method, or an expression.
void read_method(const Node& value, const Key& key, SceneBuilder& builder);
void read_interior_method(const Node& value, const Key& key, SceneBuilder& builder);
void read_image(const Node& value, const Key& key, SceneBuilder& builder);
/// Reads `u` or `v`: the expression for the place across or down a layer's image.
void read_image_place(const Node& value, const Key& key, SceneBuilder& builder);
/// Throws `InputError` if the layer `read` has an image, and its YAML `map` gives any of `keys_replaced_by_image`.
void check_image_keys(const Node& map, const ColourMapSpec& read);

std::string write_method(const SceneBuilder& values, const Key& key);
std::string write_interior_method(const SceneBuilder& values, const Key& key);
std::string write_image(const SceneBuilder& values, const Key& key);
std::string write_image_place(const SceneBuilder& values, const Key& key);

/// The keys that a layer with an image does not take.
constexpr std::string_view keys_replaced_by_image = "method palette blend repeat";

}  // namespace mandelreel
