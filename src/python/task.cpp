#include "python/task.h"

namespace mandelreel::python {

namespace {

/// A fork waits for calls on other threads until they are this old, since most are short.
constexpr std::chrono::seconds fork_patience{2};

/// Runs `wait` without the interpreter's lock. Before 3.14, a finalizing Python ends a daemon thread that asks for the
/// lock by unwinding it, which C++ frames do not survive. Such a thread sleeps here until the process is gone.
void without_interpreter(const std::function<void()>& wait) {
  PyThreadState* state = PyEval_SaveThread();
  wait();
  try {
    PyEval_RestoreThread(state);
  } catch (...) {
    while (true) std::this_thread::sleep_for(std::chrono::hours(1));
  }
}

}  // namespace

Task::Task(std::shared_ptr<Watch> watch, std::function<Result(const Options&)> work, pybind11::buffer_info input)
    : watch_(std::move(watch)), input_(std::move(input)) {
  Options options = watch_->options();
  begin_work(options);
  // The work is destroyed as it ends, and with it its reference to any stream, which a traceback would otherwise keep
  // alive.
  std::packaged_task<Result()> call(
      [work = std::move(work), options]() mutable { return std::exchange(work, nullptr)(options); });
  running_->result = call.get_future();
  try {
    running_->thread = std::thread(std::move(call));
  } catch (const std::system_error&) {
    throw RenderError("this process cannot start a thread; raise its limits on threads or memory");
  }
}

Task::~Task() {
  if (is_inherited()) {
    leave_to_parent(std::move(running_));
  } else {
    end_threads();
  }
}

bool Task::wait(double seconds) {
  if (is_inherited())
    throw RenderError("this work began before the process was forked, and goes on only in the parent");
  bool ended = false;
  without_interpreter([&, result = running_->result] {
    ended = result.wait_for(std::chrono::duration<double>(seconds)) == std::future_status::ready;
  });
  return ended;
}

void Task::stop() {
  if (is_inherited()) return;
  watch_->stopped = true;
  without_interpreter([result = running_->result] { result.wait(); });
}

pybind11::object Task::result() { return running_->result.get()(); }

bool Task::finish_before_fork() {
  if (running_->result.wait_until(started_ + fork_patience) != std::future_status::ready) return false;
  if (running_->thread.joinable()) running_->thread.join();
  return true;
}

void Task::end_threads() {
  if (!running_->thread.joinable()) return;
  if (running_->result.wait_for(std::chrono::seconds(0)) != std::future_status::ready) watch_->stopped = true;
  running_->thread.join();
}

}  // namespace mandelreel::python
