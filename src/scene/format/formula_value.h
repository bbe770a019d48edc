#pragma once

#include "scene/format/values.h"

namespace mandelreel {

constexpr std::size_t max_hybrid_entries = 16;

/// The steps of a name, an entry or a list of them. Entries with no power of their own have `power`.
std::vector<Step> steps_of(const Node& node, int power);

/// One entry of a hybrid.
Step step_of(const Node& entry, int usual_power);
/// The entries of a hybrid, or the value itself, each with its repeats. It refuses too many.
std::vector<std::pair<const Node*, std::size_t>> entries_of(const Node& node);

/// A number, or {factor, angle}.
Stretch stretch_of(const Node& node);

/// The values of `formula` and `stretch` that these read back.
std::string formula_text(const Formula& formula);
std::string stretch_text(const Stretch& stretch);

}  // namespace mandelreel
