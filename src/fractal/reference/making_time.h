#pragma once

#include "base/stopwatch.h"

namespace mandelreel {

/// A scope guard that counts the processor time spent making a reference's tables on demand. A film pays that cost only
/// once, so estimates leave it out of the cost of a sample.
class MakingTime {
 public:
  MakingTime() = default;
  MakingTime(const MakingTime&) = delete;
  MakingTime& operator=(const MakingTime&) = delete;
  ~MakingTime() { total_ += thread_seconds() - start_; }

  /// The seconds that this thread has spent so far.
  static double of_this_thread() { return total_; }

 private:
  static inline thread_local double total_ = 0;

  double start_ = thread_seconds();
};

}  // namespace mandelreel
