#pragma once

#include <string>
#include <vector>

namespace mandelreel {

struct ProcessResult {
  int status = 0;
  std::string output;
  std::string errors;  ///< If they were collected.
};

/// Runs a program from the PATH with exactly these arguments, never through a shell, and collects
/// its standard output. Throws `WorkError` if it cannot be started.
ProcessResult run_program(std::vector<std::string> arguments, bool collect_errors = false);

}  // namespace mandelreel
