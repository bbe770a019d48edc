#pragma once
// What the files for Windows share.

#include <windows.h>

#include <string>
#include <string_view>

namespace mandelreel::windows {

/// The most characters that a path can have.
constexpr DWORD longest_path = 32768;

/// Converts between UTF-8 and UTF-16. What is not valid becomes U+FFFD.
std::wstring wide(std::string_view text);
std::string narrow(std::wstring_view text);

/// Sets `errno` from the reason for the last failed call, and returns false.
bool fail();

}  // namespace mandelreel::windows
