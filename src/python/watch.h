#pragma once

#include <mandelreel/mandelreel.h>
#include <pybind11/pybind11.h>

#include <future>
#include <mutex>
#include <utility>

namespace mandelreel::python {

/// Runs work on another thread, without the interpreter's lock. The calling thread meanwhile looks for Ctrl-C and runs
/// the callbacks, so that Python code never runs on one of the engine's threads.
class Watch {
 public:
  /// `progress` may be None.
  Watch(int threads, pybind11::object progress, pybind11::object warn)
      : threads_(threads), progress_(std::move(progress)), warn_(std::move(warn)) {}

  /// The watch must outlive the work.
  Options options() {
    return {.threads = threads_,
            .on_progress =
                [this](const Status& status) {
                  const std::lock_guard lock(mutex_);
                  latest_ = status;
                },
            .on_warning =
                [this](const std::string& warning) {
                  const std::lock_guard lock(mutex_);
                  warnings_.push_back(warning);
                },
            .stop_flag = &stopped_};
  }

  /// An exception from a callback or a signal's handler stops the work, and is passed on once it has stopped.
  template <class Work>
  auto run(const Work& work) {
    constexpr std::chrono::milliseconds between_looks{50};
    auto result = std::async(std::launch::async, work);
    try {
      for (bool ready = false; !ready; report()) {
        const pybind11::gil_scoped_release unlocked;
        ready = result.wait_for(between_looks) == std::future_status::ready;
      }
    } catch (...) {
      stopped_ = true;
      const pybind11::gil_scoped_release unlocked;
      result.wait();
      throw;
    }
    return result.get();
  }

 private:
  void report() {
    std::unique_lock lock(mutex_);
    const std::optional<Status> status = std::exchange(latest_, std::nullopt);
    const std::vector<std::string> warnings = std::exchange(warnings_, {});
    lock.unlock();
    for (const std::string& warning : warnings) warn_(pybind11::bytes(warning));
    if (status && !progress_.is_none())
      progress_(status->stage, status->fraction, status->frames_done, status->frame_count);
    if (PyErr_CheckSignals() != 0) throw pybind11::error_already_set();
  }

  int threads_;
  pybind11::object progress_;
  pybind11::object warn_;
  std::atomic<bool> stopped_ = false;
  std::mutex mutex_;
  std::optional<Status> latest_;
  std::vector<std::string> warnings_;
};

}  // namespace mandelreel::python
