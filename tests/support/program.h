#pragma once

#include <sys/types.h>

#include <string>

namespace mandelreel::testing {

struct Outcome {
  int status = 0;
  std::string output;
  std::string errors;
};

/// Runs a shell command in which `mandelreel` is the program under test.
Outcome shell(const std::string& command);

/// The program, running by itself.
class Child {
 public:
  /// Its output goes to the file `child.log`.
  explicit Child(const std::string& arguments);
  Child(const Child&) = delete;
  Child& operator=(const Child&) = delete;
  ~Child();

  [[nodiscard]] bool running();
  /// Sends a signal, or none for 0, and waits. Returns the exit status, or −1 if a signal ended it.
  int finish(int signal = 0);

 private:
  pid_t id_;
  int status_ = -1;
};

}  // namespace mandelreel::testing
