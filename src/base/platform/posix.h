#pragma once
// What posix.cpp needs of linux.cpp or macos.cpp.

#include <vector>

namespace mandelreel::posix {

/// The environment variables to give a child process, ending with a null.
std::vector<char*> child_environment();

/// The program that opens an address in the user's browser.
const char* address_opener();

/// Like `fsync`, and as far as the disk itself.
int sync(int handle);

}  // namespace mandelreel::posix
