#pragma once

#include <string>

namespace mandelreel {

/// Throws `InputError` for mistakes that YAML would misread in silence or report obscurely: a #colour
/// taken for a comment, a tab as indentation, curly quotes, and brackets nested beyond the limit.
void lint_yaml(std::string_view text, const std::string& file);

/// A line with what stands in quotes replaced by underscores.
std::string without_quoted(std::string_view line);

/// Where the comment starts on a line of YAML, or the line's length if it has none.
std::size_t comment_start(std::string_view line);

}  // namespace mandelreel
