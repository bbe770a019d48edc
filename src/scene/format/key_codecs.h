#pragma once
// A codec (`KeyCodec`) is the pair of functions that parse one YAML key of a scene and write it back. The `a_...`
// functions here make codecs for keys that hold one plain value, for the rows of the key tables, as in keys.cpp:
//
//     a_number([](auto& builder) { return &builder.key.tilt; }, 0, max_tilt)
//
// The lambda must have no captures. It is given a `SceneBuilder`, const or not, and returns the address of the value.

#include <fmt/format.h>

#include "base/text.h"
#include "io/import/numbers.h"
#include "scene/format/keys.h"
#include "scene/format/song_time.h"

namespace mandelreel {

/// A number as YAML, with the fewest digits that read back as the same number.
inline std::string number_text(double value) { return fmt::format("{}", value); }
inline std::string flag_text(bool value) { return value ? "true" : "false"; }
inline std::string colour_text(const Srgb& value, double alpha = 1) { return '"' + hex_colour(value, alpha) + '"'; }

/// The codec of a number from `least` to `most`, inclusive. Parsing any other throws `InputError`.
template <class Field>
constexpr KeyCodec a_number(Field /*field*/, double least, double most) {
  return {[](const Node& value, const Key& key, SceneBuilder& builder) {
            *Field()(builder) = number_of(value, key.codec.least, key.codec.most);
          },
          [](const SceneBuilder& values, const Key&) { return number_text(*Field()(values)); }, least, most};
}

/// As `a_number`, for a `std::optional<double>`, which the word auto leaves unset.
template <class Field>
constexpr KeyCodec a_number_or_auto(Field /*field*/, double least, double most) {
  return {[](const Node& value, const Key& key, SceneBuilder& builder) {
            if (!is_word(value, "auto")) *Field()(builder) = number_of(value, key.codec.least, key.codec.most);
          },
          [](const SceneBuilder& values, const Key&) {
            const std::optional<double> number = *Field()(values);
            return number ? number_text(*number) : "auto";
          },
          least, most};
}

template <class Field>
constexpr KeyCodec a_flag(Field /*field*/) {
  return {[](const Node& value, const Key&, SceneBuilder& builder) { *Field()(builder) = flag_of(value); },
          [](const SceneBuilder& values, const Key&) { return flag_text(*Field()(values)); }};
}

/// The codec of an enumeration. `Key::type` must list the words in the order of the enumerators. `read` replaces the
/// usual parsing function, for a key that checks more.
template <class Field>
constexpr KeyCodec a_choice(Field /*field*/, decltype(KeyCodec::read) read) {
  return {read,
          [](const SceneBuilder& values, const Key& key) { return std::string(word_for(key.type, *Field()(values))); }};
}

template <class Field>
constexpr KeyCodec a_choice(Field field) {
  return a_choice(
      field, [](const Node& value, const Key& key, SceneBuilder& builder) { choose(*Field()(builder), value, key); });
}

template <class Field>
constexpr KeyCodec a_colour(Field /*field*/) {
  return {[](const Node& value, const Key&, SceneBuilder& builder) { *Field()(builder) = colour_of(value); },
          [](const SceneBuilder& values, const Key&) { return colour_text(*Field()(values)); }};
}

/// The codec of a time in seconds, which a scene may also give as "bar 33" or "section 3" of its song. An infinite time
/// is not written.
template <class Field>
constexpr KeyCodec a_song_time(Field /*field*/) {
  return {
      [](const Node& value, const Key&, SceneBuilder& builder) { *Field()(builder) = song_time_of(value, builder); },
      [](const SceneBuilder& values, const Key&) {
        const double time = *Field()(values);
        return std::isfinite(time) ? number_text(time) : "";
      }};
}

}  // namespace mandelreel
