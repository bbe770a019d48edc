#pragma once

#include "fractal/written/program.h"

namespace mandelreel {

/// The most nodes to which a step or the start may come.
constexpr std::size_t max_operations = 3000;

/// Works out a formula's variables and how its orbits end, and gives `map` its programs, with only their inputs,
/// results and margins. The parameters become numbers. Throws `ValueError` if the formula is beyond a limit, or reads
/// something that a point of the plane does not have.
void translate(const Written& written, bool is_julia, WrittenMap& map);

}  // namespace mandelreel
