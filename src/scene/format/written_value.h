#pragma once
// The keys of a written formula.

#include "scene/format/keys.h"

namespace mandelreel {

/// Those of the steps, and of the named written formulas.
std::vector<std::string> formula_names();
bool is_step_name(std::string_view text);

/// False if the value names only steps, which have kernels of their own.
bool read_written_formula(const Node& value, SceneBuilder& builder);
void read_parameters(const Node& value, const Key& key, SceneBuilder& builder);
// Each of these makes a built-in formula a written one.
void read_start(const Node& value, const Key& key, SceneBuilder& builder);
void read_bailout(const Node& value, const Key& key, SceneBuilder& builder);
void read_converge(const Node& value, const Key& key, SceneBuilder& builder);
/// Once the section is read. It may be null.
void settle_written_formula(const Node* section, SceneBuilder& builder);
void read_keyframe_parameters(const Node& value, const Key& key, SceneBuilder& builder);

/// The value of `parameters`, and the lines of all these keys but `formula`, that are read back as this.
std::string parameters_text(const Written& written);
std::string written_lines(const Written& written);

}  // namespace mandelreel
