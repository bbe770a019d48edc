#pragma once

#include "fractal/written/program.h"

namespace mandelreel {

/// Completes a program whose inputs, results and margins are set: works out its derivatives and its perturbation, and
/// makes its routines. `analytic` is whether the whole formula is, so that a derivative is one complex number.
void compile(Program& program, bool analytic);

}  // namespace mandelreel
