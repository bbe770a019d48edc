#pragma once

#include <memory>
#include <string>

#include "base/files.h"

namespace mandelreel::testing {

struct Outcome {
  int status = 0;
  std::string output;
  std::string errors;
};

/// Runs a shell command in which `mandelreel` is the program under test.
Outcome shell(const std::string& command);

Path new_temporary_folder();
/// Removes a folder and all in it. It follows no link, as Wine would.
void remove_folder(const Path& folder);

/// Signals, by their numbers in POSIX.
enum class ChildSignal { none = 0, interrupt = 2, kill = 9 };

/// The program, running by itself.
class Child {
 public:
  struct Process;

  /// Its output goes to the file `child.log`.
  explicit Child(const std::string& arguments);
  Child(const Child&) = delete;
  Child& operator=(const Child&) = delete;
  ~Child();

  [[nodiscard]] bool running();
  /// Sends a signal, and waits. Returns the exit status, or −1 if a signal ended it.
  int finish(ChildSignal signal = ChildSignal::none);

 private:
  std::unique_ptr<Process> process_;
};

}  // namespace mandelreel::testing
