#pragma once
// Readers of single values. Each throws `InputError` at the node's place.

#include <span>

#include "base/expression/expression.h"
#include "scene/model/scene.h"
#include "scene/yaml/node.h"

namespace mandelreel {

const std::string& text_of(const Node& node);

/// `parse` of a scalar's text.
template <class Parse>
auto parsed(const Node& node, const Parse& parse) {
  const std::string& text = text_of(node);
  return at_place(node.place, [&] { return parse(text); });
}

/// Whether the node is this word, in any letter case.
bool is_word(const Node& node, std::string_view word);

/// Requires a map with no keys but these.
void expect_keys(const Node& node, std::span<const std::string> keys);
const Node& required(const Node& map, std::string_view key, std::string_view example);

/// The position of the node's word among `choices`, which are separated by spaces.
std::size_t choice_of(const Node& node, std::string_view choices);

double number_of(const Node& node, double least, double most);
std::uint64_t whole_of(const Node& node, double least, double most);
bool flag_of(const Node& node);
Point point_of(const Node& node);
Srgb colour_of(const Node& node);
/// A mistake's place is its own column.
Expression expression_of(const Node& node, const Vocabulary& vocabulary);
/// Whether a value is only letters, and what joins the words of a name.
bool looks_like_a_name(const Node& node);
/// Throws `ValueError`.
Size parse_size(std::string_view text);
Size size_of(const Node& node);
FrameRate frame_rate_of(const Node& node);
Fade fade_of(const Node& node);

/// A file that a value names: relative to the folder of the file that it stands in, or to the current one for an
/// option.
Path path_of(const Node& node);

}  // namespace mandelreel
