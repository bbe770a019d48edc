#pragma once
// Parses and writes the YAML keys of a written formula, which is one that a scene gives as an expression. The key
// tables (keys.h) call these functions.

#include "scene/format/keys.h"

namespace mandelreel {

/// The keys of `fractal` that only a written formula has.
constexpr std::string_view written_key_names = "parameters functions start while bailout converge";
/// Whether a key of `fractal` says what is iterated, and not how far or with which constant.
bool is_formula_key(std::string_view key);

/// The names of the built-in steps, and of the named written formulas.
std::vector<std::string> formula_names();
bool is_step_name(std::string_view text);

/// Notes the variables that a `fractal` section sets, since one key may read those that a later one sets.
void note_assigned_names(const Node& section, SceneBuilder& builder);
/// Reads `formula` as a written formula. False if the value names only built-in steps, which have kernels of their own.
bool read_written_formula(const Node& value, SceneBuilder& builder);
void read_parameters(const Node& value, const Key& key, SceneBuilder& builder);
// Giving `start`, `while`, `bailout` or `converge` turns a built-in formula into the equivalent written one.
void read_start(const Node& value, const Key& key, SceneBuilder& builder);
void read_condition(const Node& value, const Key& key, SceneBuilder& builder);
void read_bailout(const Node& value, const Key& key, SceneBuilder& builder);
void read_converge(const Node& value, const Key& key, SceneBuilder& builder);
/// Completes and checks any written formula, once the `fractal` section is read. `section` may be null.
void settle_written_formula(const Node* section, SceneBuilder& builder);
void read_keyframe_parameters(const Node& value, const Key& key, SceneBuilder& builder);

// Each of these returns an empty string unless the formula is a written one that has the setting.
std::string write_parameters(const SceneBuilder& values, const Key& key);
std::string write_keyframe_parameters(const SceneBuilder& values, const Key& key);
std::string write_start(const SceneBuilder& values, const Key& key);
std::string write_condition(const SceneBuilder& values, const Key& key);
std::string write_bailout(const SceneBuilder& values, const Key& key);
std::string write_converge(const SceneBuilder& values, const Key& key);

}  // namespace mandelreel
