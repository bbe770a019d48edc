#pragma once

namespace mandelreel {

/// The most threads, up to `wanted`, that a job can be given under this process's limits, with room for those that
/// its encoders start. 0 stands for one for each core, both ways.
int startable_threads(int wanted);

}  // namespace mandelreel
