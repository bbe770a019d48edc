#pragma once

#include <optional>
#include <string>

namespace mandelreel {

/// Why the system would not give a file this name, or would take it for something else. Nothing if it is a good name.
std::optional<std::string> problem_with_name(const std::string& name);

}  // namespace mandelreel
