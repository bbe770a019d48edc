#pragma once
// Keeps the Python module's C++ threads safe when the process forks (a child inherits no threads) or exits. Everything
// here is called with the interpreter's lock, or after the interpreter has gone.

#include <mandelreel/mandelreel.h>

namespace mandelreel::python {

/// An object that may own threads of the engine. Each is registered while it lives, so that a fork or an exit can end
/// them.
class ThreadOwner {
 public:
  ThreadOwner();
  ThreadOwner(const ThreadOwner&) = delete;
  ThreadOwner& operator=(const ThreadOwner&) = delete;
  virtual ~ThreadOwner();

  /// Waits a short time for a call that is under way. False if the call has not ended by then.
  virtual bool finish_before_fork() { return true; }
  /// Ends any threads that the object can start again. Called only while no call is under way.
  virtual void pause_for_fork() {}
  /// Stops the object's work and threads for good. Owners are ended in the reverse order of their making, so a call
  /// ends before the object that it uses.
  virtual void end_threads() = 0;

 protected:
  /// Whether the object was made by a process from which this one was forked, and so has lost any threads.
  [[nodiscard]] bool is_inherited() const;
  /// Registers an inherited object with this process. Only for an object that had no threads at the fork.
  void adopt();

  /// Keeps an inherited object from being destroyed, which would wait for threads that are not there, or remove the
  /// parent's files.
  static void leave_to_parent(std::shared_ptr<void> object);

 private:
  int generation_;  ///< Tells the process that registered the object from that process's forked children.
};

/// Checks that the engine can work in this process, and limits a call's options to the threads that it has. Throws
/// `RenderError` if it cannot.
void begin_work(Options& options);

/// The handlers for `os.register_at_fork`. `before_fork` ends the engine's threads if it can, so that the child starts
/// its own.
void before_fork();
void after_fork_in_child();

/// The handler for `Py_AtExit`. Daemon threads may have left work running, which must not outlive the library's static
/// objects.
void end_all_threads();

}  // namespace mandelreel::python
