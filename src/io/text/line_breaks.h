#pragma once

#include <string>
#include <string_view>

namespace mandelreel {

/// Adds line break opportunities to the markup of a SubStation event: between the letters of writing systems that have
/// no spaces, and within any other word of more than `longest_word` letters. Each is a space of no width, since libass
/// breaks lines only at spaces unless it was built with libunibreak.
std::string with_break_points(std::string_view markup, std::size_t longest_word);

}  // namespace mandelreel
