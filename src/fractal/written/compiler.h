#pragma once

#include "fractal/written/program.h"

namespace mandelreel {

/// Completes a program whose inputs, results and margins are set: works out its derivatives and its perturbation, and
/// makes its routines. `map` describes the whole formula, to which the program belongs.
void compile(Program& program, const WrittenMap& map);

}  // namespace mandelreel
