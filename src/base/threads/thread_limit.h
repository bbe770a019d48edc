#pragma once

#include "base/errors.h"

namespace mandelreel {

constexpr int max_threads = 1024;  ///< The most that `--threads` accepts.

/// The most threads, up to `wanted`, that a job can be given under this process's limits, with room for those that its
/// encoders start. Calls `notify` if that is fewer than `wanted`. In `wanted` and in the result, 0 means one thread for
/// each core.
int startable_threads(int wanted, const Notify& notify);

/// Ends TBB's idle worker threads. Later parallel work starts them again. Returns false if some are still in use.
bool end_worker_threads();

}  // namespace mandelreel
