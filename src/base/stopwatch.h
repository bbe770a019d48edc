#pragma once

#include <chrono>
#include <ctime>

namespace mandelreel {

class Stopwatch {
 public:
  [[nodiscard]] double seconds() const { return std::chrono::duration<double>(Clock::now() - start_).count(); }

  /// Returns the seconds elapsed, and restarts the stopwatch.
  double lap() {
    const double elapsed = seconds();
    start_ = Clock::now();
    return elapsed;
  }

 private:
  using Clock = std::chrono::steady_clock;
  Clock::time_point start_ = Clock::now();
};

inline double seconds_on(clockid_t clock) {
  timespec time{};
  clock_gettime(clock, &time);
  return static_cast<double>(time.tv_sec) + static_cast<double>(time.tv_nsec) * 1e-9;
}

/// The processor time that this thread has used, in seconds. Time spent waiting for a core is left out.
inline double thread_seconds() { return seconds_on(CLOCK_THREAD_CPUTIME_ID); }
/// The processor time that all the process's threads have used, in seconds.
inline double process_seconds() { return seconds_on(CLOCK_PROCESS_CPUTIME_ID); }

}  // namespace mandelreel
