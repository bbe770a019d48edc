#pragma once

#include <optional>
#include <string>
#include <vector>

#include "scene/yaml/node.h"

namespace mandelreel {

/// A value on one line, with its aliases written out.
std::string flow_text(const Node& node);

/// A scene's text, edited in place so that its comments and every other line stay as they are.
/// Edits throw `InputError` where the text is too clever to be changed safely.
class YamlText {
 public:
  /// With a `shot`, keyframes and sections are those of that entry of `shots`, and the top is that entry.
  YamlText(std::string text, std::string file, std::optional<std::size_t> shot = {});

  [[nodiscard]] const std::string& text() const { return text_; }

  /// Whether a keyframe gives this key itself, or by a merge.
  [[nodiscard]] bool keyframe_gives(std::size_t index, std::string_view key) const;

  /// The text of a value that it gives, on one line.
  [[nodiscard]] std::string keyframe_value(std::size_t index, std::string_view key) const;

  [[nodiscard]] const Node& document() const { return document_; }
  [[nodiscard]] const Node& top() const { return shot_ ? *document_.find("shots")->items.at(*shot_) : document_; }

  /// A value's later lines are indented to suit its place.
  void set_at_top(const std::string& key, const std::string& value);
  /// These do nothing where the key is not given. With no section, it is one at the top.
  void remove_from_section(const std::string& section, std::string_view key);
  void remove_from_keyframe(std::size_t index, std::string_view key);

  void set_in_section(const std::string& section, const std::string& key, const std::string& value);
  /// If the keyframe has `in_place_of`, that entry is replaced.
  void set_in_keyframe(std::size_t index, const std::string& key, const std::string& value,
                       std::string_view in_place_of = "");

  // These are for `keyframes` or `shots`.
  /// Each entry is `key: value`.
  void insert_item(std::string_view list, std::size_t index, const std::vector<std::string>& entries);
  void remove_item(std::string_view list, std::size_t index);
  /// It becomes number `to`, and takes the comments above it along.
  void reorder_item(std::string_view list, std::size_t from, std::size_t to);

  /// Makes the keyframes those of a film's only shot.
  void wrap_keyframes_in_shot();

 private:
  struct Span {
    std::size_t begin;
    std::size_t end;
  };

  void read();
  void replace(Span span, const std::string& with);
  /// Those of the lines that end within a span, a line each.
  [[nodiscard]] std::string comments_in(Span span) const;
  /// Comments inside the span move to lines of their own above it.
  void replace_keeping_comments(Span span, const std::string& with);
  [[nodiscard]] std::size_t offset(const Place& place) const;
  [[nodiscard]] std::size_t line_start(std::size_t at) const;
  [[nodiscard]] std::size_t line_end(std::size_t at) const;
  /// The end of a value in brackets or braces that starts at `at`: the next comma or closing one.
  [[nodiscard]] std::size_t flow_end(std::size_t at) const;
  /// The end of the text on the line at `at` and on those after it that are indented beyond `indent`.
  [[nodiscard]] std::size_t block_end(std::size_t at, std::size_t indent, bool takes_dashes) const;
  [[nodiscard]] std::size_t entry_end(const Node& map, const Node::Entry& entry) const;
  [[nodiscard]] const Node& keyframes() const;
  [[nodiscard]] std::vector<Span> item_spans(const Node& list) const;
  [[nodiscard]] Span top_span() const;
  void remove_from_map(const Node& map, Span within, std::string_view key);
  void set_in_map(const Node& map, Span within, const std::string& key, const std::string& lines,
                  std::string_view in_place_of);

  std::string text_;
  std::string file_;
  std::optional<std::size_t> shot_;
  std::string code_;  ///< The text with comments blanked, and with what is in quotes made harmless.
  Node document_;
};

}  // namespace mandelreel
