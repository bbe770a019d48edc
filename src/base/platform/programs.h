#pragma once
// This process, and the others that it starts.

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "base/platform/file_system.h"

namespace mandelreel {

/// The path that another process must run to start this program.
Path own_program();

/// Whether the user's shell and programs are those of a Unix.
bool has_posix_shell();

/// Runs a program from the PATH, with its standard output and perhaps its errors in files. Returns its exit status, or
/// 128 + the number of the signal that ended it. Throws `std::system_error` if it cannot be started, as it never can
/// without `has_posix_shell`.
int run_and_wait(const std::vector<std::string>& arguments, std::FILE& output, std::FILE* errors);

/// Opens an address in the user's browser, if there is one. It may not return until the browser is closed.
void open_in_browser(const std::string& address);

/// Sets an environment variable, unless it is set.
void set_default_variable(const char* name, const char* value);

/// A function of any shared library that is loaded, or null.
void* loaded_function(const char* name);

/// Lets a socket listen on a port that was in use a moment ago, and keeps every other program from listening there.
void claim_port(std::uintptr_t socket);

}  // namespace mandelreel
