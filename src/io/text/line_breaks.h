#pragma once

#include <string>
#include <string_view>

namespace mandelreel {

/// An event's markup with places to break a line added: between the letters of scripts that have no spaces, and
/// within any other word of more than `longest_word` letters. libass breaks lines only at spaces, unless it was
/// built with libunibreak, so each is a space of no width.
std::string with_break_points(std::string_view markup, std::size_t longest_word);

}  // namespace mandelreel
