#pragma once

#include <mandelreel/mandelreel.h>

#include <mutex>
#include <utility>

namespace mandelreel::python {

/// Collects the progress and the warnings of a call from Python into the C++ library, until Python asks for them, and
/// holds the flag that stops the call. Python code thus never runs on one of the engine's threads.
class Watch : public std::enable_shared_from_this<Watch> {
 public:
  struct News {
    std::optional<Status> status;
    std::vector<std::string> warnings;
  };

  explicit Watch(int threads) : threads_(threads) {}

  /// Options that report to this watch and stop on its flag. The result keeps the watch alive.
  Options options() {
    return {.threads = threads_,
            .on_progress =
                [self = shared_from_this()](const Status& status) {
                  const std::lock_guard lock(self->mutex_);
                  self->news_.status = status;
                },
            .on_warning = [self = shared_from_this()](const std::string& warning) { self->warn(warning); },
            .stop_flag = &stopped};
  }

  void warn(const std::string& warning) {
    const std::lock_guard lock(mutex_);
    news_.warnings.push_back(warning);
  }

  /// The latest progress and all warnings since the last call.
  News take_news() {
    const std::lock_guard lock(mutex_);
    return std::exchange(news_, {});
  }

  std::atomic<bool> stopped = false;

 private:
  int threads_;
  std::mutex mutex_;
  News news_;
};

}  // namespace mandelreel::python
