#include "base/processor.h"

#include <hwy/targets.h>

#include "base/errors.h"

namespace mandelreel {

void check_processor() {
  // Asking Highway takes a while on a virtual machine.
  static const bool can_run = (hwy::SupportedTargets() & HWY_TARGETS) != 0;
  if (!can_run)
    throw WorkError(
        "this build is for a processor with wider vectors than this one's; build it for any with: cmake -B build "
        "-DMANDELREEL_NATIVE=OFF && cmake --build build");
}

}  // namespace mandelreel
