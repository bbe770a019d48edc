#pragma once

#include <string>
#include <vector>

namespace mandelreel {

struct ProcessResult {
  int status = 0;  ///< The exit status, or 128 + the number of the signal that ended the program.
  std::string output;
  std::string errors;  ///< The standard error stream. Empty unless `collect_errors` was set.
};

/// Runs a program from the PATH with exactly these arguments, never through a shell, and collects
/// its standard output. Throws `WorkError` if it cannot be started.
ProcessResult run_program(const std::vector<std::string>& arguments, bool collect_errors = false);

}  // namespace mandelreel
