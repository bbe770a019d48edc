#pragma once

#include <pybind11/pybind11.h>

#include <chrono>
#include <future>
#include <thread>

#include "python/process_state.h"
#include "python/watch.h"

namespace mandelreel::python {

/// Runs one call of the C++ library for the Python module, on a thread of its own that never needs the interpreter.
/// Python waits for the task a little at a time, and so sees Ctrl-C. Call its methods with the interpreter's lock (the
/// GIL) held.
class Task final : public ThreadOwner {
 public:
  /// Starts a task that reports its progress to `watch`. `work` takes the watch's `Options`, returns anything that
  /// pybind11 can convert or nothing, and must hold no Python object. `input` keeps alive a Python buffer that `work`
  /// reads.
  template <class Work>
  static std::unique_ptr<Task> start(const std::shared_ptr<Watch>& watch, Work work, pybind11::buffer_info input = {}) {
    auto converted = [work = std::move(work)](const Options& options) -> Result {
      if constexpr (std::is_void_v<decltype(work(options))>) {
        work(options);
        return [] { return pybind11::none(); };
      } else {
        return [value = work(options)] { return pybind11::cast(value); };
      }
    };
    return std::make_unique<Task>(watch, std::move(converted), std::move(input));
  }

  using Result = std::function<pybind11::object()>;

  /// Throws `RenderError` if the process can start no thread, or was forked while the engine was at work.
  Task(std::shared_ptr<Watch> watch, std::function<Result(const Options&)> work, pybind11::buffer_info input);
  Task(const Task&) = delete;
  Task& operator=(const Task&) = delete;
  ~Task() override;

  /// Waits up to `seconds`, and returns whether the work has ended. Other Python threads run meanwhile.
  bool wait(double seconds);
  /// Stops the work, and waits for it to end. Other Python threads run meanwhile.
  void stop();
  /// Returns the work's result, or rethrows its exception. Call this once the work has ended.
  pybind11::object result();

  bool finish_before_fork() override;
  void end_threads() override;

 private:
  /// The thread and its result. A forked child never destroys these, since it does not have the thread.
  struct Running {
    std::shared_future<Result> result;
    std::thread thread;
  };

  std::shared_ptr<Watch> watch_;
  pybind11::buffer_info input_;
  std::chrono::steady_clock::time_point started_ = std::chrono::steady_clock::now();
  std::unique_ptr<Running> running_ = std::make_unique<Running>();
};

}  // namespace mandelreel::python
