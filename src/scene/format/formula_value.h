#pragma once

#include "scene/format/values.h"

namespace mandelreel {

constexpr std::size_t max_hybrid_entries = 16;

/// Reads a value of `formula`: a name, an entry or a list of them. Entries with no power of their own have `power`.
std::vector<Step> steps_of(const Node& node, int power);

/// Reads one entry of a hybrid, which is a list of formulas that are taken in turn.
Step step_of(const Node& entry, int usual_power);
/// The entries of a hybrid, or the value itself, each with its number of repeats. Throws `InputError` for too many.
std::vector<std::pair<const Node*, std::size_t>> entries_of(const Node& node);

/// Reads a value of `stretch`, which scales the view along one direction: a number, or {factor, angle}.
Stretch stretch_of(const Node& node);

/// A formula and a stretch as YAML, which reads back as the same values.
std::string formula_text(const Formula& formula);
std::string stretch_text(const Stretch& stretch);

}  // namespace mandelreel
