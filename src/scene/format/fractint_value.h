#pragma once
// Parses and writes the YAML keys of a formula in Fractint's syntax. The key tables (keys.h) call these functions.

#include "scene/format/keys.h"

namespace mandelreel {

/// Reads `formula` if it is `{file, name}` or `{fractint: STATEMENTS}`. False for any other value.
bool read_fractint_formula(const Node& value, SceneBuilder& builder);
void read_functions(const Node& value, const Key& key, SceneBuilder& builder);
std::string write_functions(const SceneBuilder& values, const Key& key);

/// The value of `formula` that holds the statements themselves, and so names no file.
std::string fractint_text(const FractintSource& source);

}  // namespace mandelreel
