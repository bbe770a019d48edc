#pragma once

#include <optional>
#include <string>

#include "fractal/formula/formula.h"

namespace mandelreel {

/// Why a written formula (one that the user typed) would draw nothing wherever one looked, with the remedy. Nothing if
/// no such cause is found, and for any other formula.
std::optional<std::string> cause_of_blank_picture(const Formula& formula);

}  // namespace mandelreel
