#pragma once

#include <optional>
#include <string>
#include <vector>

#include "scene/format/keys.h"

namespace mandelreel {

/// A value on one line, with its aliases written out.
std::string flow_text(const Node& node);

/// A scene's text, edited in place so that its comments and every other line stay as they are. Edits throw `InputError`
/// where anchors, aliases or merges make the change unsafe.
class YamlText {
 public:
  /// With a `shot`, that entry of `shots` is the `top`, and keyframes and sections are those of that entry.
  YamlText(std::string text, std::string file, std::optional<std::size_t> shot = {});

  [[nodiscard]] const std::string& text() const { return text_; }

  /// Whether a keyframe gives this key itself, or by a merge.
  [[nodiscard]] bool keyframe_gives(std::size_t index, std::string_view key) const;

  /// The text of a value that a keyframe gives, on one line.
  [[nodiscard]] std::string keyframe_value(std::size_t index, std::string_view key) const;

  [[nodiscard]] const Node& document() const { return document_; }
  /// The map that is edited: the chosen shot, or else the whole document.
  [[nodiscard]] const Node& top() const { return shot_ ? *document_.find("shots")->items.at(*shot_) : document_; }

  /// Sets a key of the `top` map. A value's later lines are indented to suit its place.
  void set_at_top(const std::string& key, const std::string& value);
  /// The two removals do nothing where the key is not given. An empty `section` means a key of the `top` map.
  void remove_from_section(const std::string& section, std::string_view key);
  void remove_from_keyframe(std::size_t index, std::string_view key);

  void set_in_section(const std::string& section, const std::string& key, const std::string& value);
  /// If the keyframe has the key `in_place_of`, the new entry replaces that one.
  void set_in_keyframe(std::size_t index, const std::string& key, const std::string& value,
                       std::string_view in_place_of = "");

  /// Replaces a scalar of `document()` that is on one line and has no escapes.
  void replace_scalar(const Node& scalar, const std::string& value);

  // In the next three functions, `list` is "keyframes" or "shots".
  /// Inserts a map as item `index`. Each value must be on one line.
  void insert_item(std::string_view list, std::size_t index, const Entries& entries);
  void remove_item(std::string_view list, std::size_t index);
  /// Moves item `from` to index `to`, with the comments above it.
  void reorder_item(std::string_view list, std::size_t from, std::size_t to);

  /// Makes the keyframes those of a film's only shot.
  void wrap_keyframes_in_shot();

 private:
  /// A range of byte offsets into the text, without `end`.
  struct Span {
    std::size_t begin;
    std::size_t end;
  };

  void read();
  void replace(Span span, const std::string& with);
  /// The comments of the lines that end within a span, each on a line of its own.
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
  /// `text_` at the same offsets, with comments blanked and quoted text masked, so that a search for punctuation finds
  /// only YAML's own.
  std::string code_;
  Node document_;
};

}  // namespace mandelreel
