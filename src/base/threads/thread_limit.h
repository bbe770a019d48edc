#pragma once

#include "base/errors.h"

namespace mandelreel {

constexpr int max_threads = 1024;

/// The most threads, up to `wanted`, that a job can be given under this process's limits, with room for those that
/// its encoders start. It notifies if that is fewer. 0 stands for one for each core, both ways.
int startable_threads(int wanted, const Notify& notify);

/// Ends the idle threads that parallel work has left, which later work starts again. False if some are still needed.
bool end_worker_threads();

}  // namespace mandelreel
