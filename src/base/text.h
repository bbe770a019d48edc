#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace mandelreel {

std::string lower(std::string_view text);
std::string_view trim(std::string_view text);
std::vector<std::string_view> split(std::string_view text, char separator);
/// Splits `text` at any of the characters in `separators`, and drops empty parts.
std::vector<std::string_view> words(std::string_view text, std::string_view separators = " \t\n");
/// Whether `word` is one of the `words` of `list`.
bool has_word(std::string_view list, std::string_view word);
/// The name of an enumeration's value, from a list of names in its order. Throws `std::out_of_range` if the list has
/// none for it.
template <class Enum>
std::string_view word_for(std::string_view names, Enum value) {
  return words(names).at(static_cast<std::size_t>(value));
}
std::string replace_all(std::string text, std::string_view from, std::string_view to);

/// Puts `indent` before each line that is not empty.
std::string indented(std::string_view lines, std::string_view indent);

/// The user's text for a message: in quotes, shortened, and with no control characters.
std::string quoted_text(std::string_view text);

/// Joins choices as "a, b or c".
std::string list_choices(std::span<const std::string> choices);

/// A hint for an unknown word: "did you mean 'zoom'?" if `word` is within two edits of a choice (fewer for a short
/// choice), and otherwise "use a, b or c".
std::string suggest(std::string_view word, std::span<const std::string> choices);

/// Quotes `text`, if needed, so that a POSIX shell reads it literally as one word.
std::string shell_word(std::string_view text);
/// The same for the shell that the user types in, which on Windows quotes otherwise.
std::string typed_word(std::string_view text);
std::string command_line(const std::vector<std::string>& arguments);

/// A double-quoted YAML scalar that is read back as `text`.
std::string yaml_quoted(std::string_view text);

/// A size for a message, such as "1.5 GB" or "300 kB".
std::string describe_bytes(double bytes);
/// A duration for a message, such as "12 s", "3 min 20 s" or "2 h 5 min".
std::string describe_duration(double seconds);

/// A time as minutes, seconds and tenths, such as "1:05.3".
std::string describe_clock(double seconds);

}  // namespace mandelreel
