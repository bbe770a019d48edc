#pragma once

namespace mandelreel {

/// Throws `WorkError` if this processor lacks the instructions that the vector code was built for. That can happen only
/// to a build with `MANDELREEL_NATIVE` that is run on another machine.
void check_processor();

}  // namespace mandelreel
