#include "scene/format/written_method_value.h"

#include <fmt/format.h>

#include "base/text.h"
#include "scene/format/image_value.h"

namespace mandelreel {

namespace {

std::shared_ptr<const ColourProgram> program_of(std::string_view text) {
  return std::make_shared<const ColourProgram>(parse_expression(text, ColourProgram::vocabulary()));
}

std::shared_ptr<const ColourProgram> read_program(const Node& value, SceneBuilder& builder, bool is_interior = false) {
  const Expression expression = expression_of(value, ColourProgram::vocabulary_for(text_of(value), is_interior));
  warn_of_ambiguities(expression, value.place, builder.warnings);
  return std::make_shared<const ColourProgram>(expression);
}

/// Whether a method is one of its key's choices, or a slip for one.
bool is_choice(const Node& value, const Key& key, bool is_interior) {
  const std::string word = lower(trim(text_of(value)));
  return has_word(key.type, word) ||
         (looks_like_a_name(value) && words(word, " -").size() == 1 &&
          std::ranges::count(ColourProgram::vocabulary_for("", is_interior).variables, word) == 0);
}

}  // namespace

void read_method(const Node& value, const Key& key, SceneBuilder& builder) {
  Colouring& colouring = builder.key.colouring;
  colouring.written = {};
  if (is_choice(value, key, false)) return choose(colouring.method, value, key);
  colouring.method = Method::written;
  colouring.written.place = read_program(value, builder);
}

void read_interior_method(const Node& value, const Key& key, SceneBuilder& builder) {
  if (is_choice(value, key, true)) return choose(builder.interior_method, value, key);
  builder.interior_method = InteriorMethod::written;
  builder.key.colouring.method = Method::written;
  builder.key.colouring.written.place = read_program(value, builder, true);
}

std::string write_interior_method(const SceneBuilder& values, const Key& key) {
  return values.interior_method == InteriorMethod::written ? write_method(values, key)
                                                           : std::string(word_for(key.type, values.interior_method));
}

void read_image(const Node& value, const Key& /*key*/, SceneBuilder& builder) {
  Colouring& colouring = builder.key.colouring;
  if (!colouring.written.image) colouring.written = {program_of("angle"), program_of("count"), nullptr, ""};
  colouring.written.image = image_of(value, builder);
  colouring.written.image_name = value.text;
  colouring.method = Method::written;
}

void read_image_place(const Node& value, const Key& key, SceneBuilder& builder) {
  WrittenMethod& written = builder.key.colouring.written;
  if (!written.image)
    throw InputError(
        value.place,
        fmt::format("'{}' is a place in an image; give the layer an 'image', or write its 'method'", key.name));
  (key.name == "u" ? written.place : written.down) = read_program(value, builder);
}

std::string write_method(const SceneBuilder& values, const Key& /*key*/) {
  const Colouring& colouring = values.key.colouring;
  return colouring.method == Method::written ? yaml_quoted(colouring.method_text()) : colouring.method_text();
}

std::string write_image(const SceneBuilder& values, const Key& /*key*/) {
  const WrittenMethod& written = values.key.colouring.written;
  return written.image ? yaml_quoted(written.image_name) : "";
}

std::string write_image_place(const SceneBuilder& values, const Key& key) {
  const WrittenMethod& written = values.key.colouring.written;
  return written.image ? yaml_quoted((key.name == "u" ? written.place : written.down)->text()) : "";
}

void check_image_keys(const Node& map, const ColourMapSpec& read) {
  for (const Node::Entry& entry : map.entries) {
    if (read.written.image && has_word(keys_replaced_by_image, entry.key))
      throw InputError(entry.place,
                       fmt::format("a layer with an image has no use for '{}'; remove one of the two", entry.key));
  }
}

}  // namespace mandelreel
