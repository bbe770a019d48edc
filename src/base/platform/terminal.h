#pragma once
// The program's arguments, its standard streams, and Ctrl-C.

#include <atomic>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "base/platform/file_system.h"

namespace mandelreel {

/// Makes the standard streams binary, and returns the program's arguments in UTF-8. Call it first in `main`.
std::vector<std::string> begin_program(int count, const char* const* words);

enum class Stream { output, errors };

bool is_terminal(Stream stream);
/// The columns of the terminal that shows standard error, if that is known.
std::optional<std::size_t> terminal_width();
/// Writes bytes at once. A terminal shows them as UTF-8. On failure `errno` is `EPIPE` if the reader has gone.
bool write_to(Stream stream, std::string_view bytes);
/// Makes a reader's going an error of `write_to`, which might otherwise end the program.
void outlive_reader();

/// Makes Ctrl-C, or the system's request to end, set a flag. The program exits with status 130 a second later, or at a
/// second request. A limit on the size of files becomes an error of the write.
void on_interrupt_set(std::atomic<bool>& flag);

/// If the desktop started the program, in a window that closes when it ends: the folder in which the user keeps videos.
std::optional<Path> folder_when_started_from_desktop();

}  // namespace mandelreel
