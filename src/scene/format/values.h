#pragma once
// Readers of single YAML values of a scene. Each throws `InputError` with the node's file, line and column for a bad
// value, such as a number outside the inclusive range from `least` to `most`.

#include <span>

#include "base/expression/expression.h"
#include "scene/model/shot.h"
#include "scene/yaml/node.h"

namespace mandelreel {

const std::string& text_of(const Node& node);

/// Calls `parse` on a scalar's text, and reports its errors at the node's place.
template <class Parse>
auto parsed(const Node& node, const Parse& parse) {
  const std::string& text = text_of(node);
  return at_place(node.place, [&] { return parse(text); });
}

/// Whether the node is this word, in any letter case.
bool is_word(const Node& node, std::string_view word);

/// Throws unless the node is a map with no keys but these.
void expect_keys(const Node& node, std::span<const std::string> keys);
/// The value of a key that a map must have. The error for a missing key quotes `example`.
const Node& required(const Node& map, std::string_view key, std::string_view example);

/// The position of the node's word among `choices`, which are separated by spaces.
std::size_t choice_of(const Node& node, std::string_view choices);

double number_of(const Node& node, double least, double most);
std::uint64_t whole_of(const Node& node, double least, double most);
bool flag_of(const Node& node);
Point point_of(const Node& node);
Srgb colour_of(const Node& node);
/// As `colour_of`, for a colour that may have an alpha.
Rgba rgba_of(const Node& node);
/// Parses an expression. An error gives the column of the mistake itself, where that is known.
Expression expression_of(const Node& node, const Vocabulary& vocabulary);
/// Adds a warning for each of an expression's ambiguities. `place` is where the expression is written.
void warn_of_ambiguities(const Expression& expression, const Place& place, std::vector<std::string>& warnings);
/// Whether a value has only letters, and the hyphens, underscores or spaces that join the words of a name.
bool looks_like_a_name(const Node& node);
/// Parses a size in pixels, like 1920x1080 or 720p. Throws `ValueError`.
Size parse_size(std::string_view text);
Size size_of(const Node& node);
/// Parses frames a second, like 25, 29.97 or 30000/1001. Throws `ValueError`.
FrameRate parse_frame_rate(std::string_view text);
FrameRate frame_rate_of(const Node& node);
Fade fade_of(const Node& node);

/// A file that a value names: relative to the folder of the file that it stands in, or to the current one for an
/// option.
Path path_of(const Node& node);

}  // namespace mandelreel
