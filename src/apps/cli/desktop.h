#pragma once
// What the program does when it is double-clicked, or a file is dropped on it.

#include <string>
#include <vector>

#include "base/files.h"

namespace mandelreel::cli {

/// Whether the arguments, if there are any, are all whole paths, as those of dropped files are.
bool names_only_files(const std::vector<std::string>& words);

/// The command that opens the studio for such arguments. It moves to the studio's folder, which is in `videos`.
std::vector<std::string> studio_for_desktop(const std::vector<std::string>& words, const Path& videos);

/// Waits for the user, who could not otherwise read an error before the window closes.
void keep_window_open();

}  // namespace mandelreel::cli
