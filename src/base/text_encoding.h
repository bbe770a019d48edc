#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "base/platform/encodings.h"

namespace mandelreel {

/// How a text file was saved, so that an edit can be saved the same way.
struct TextForm {
  std::string encoding = "UTF-8";
  std::string byte_order_mark;
  std::string newline = "\n";
};

struct DecodedText {
  std::string text;  ///< UTF-8, with every line ending in "\n".
  TextForm form;
};

/// Reads UTF-8, UTF-16, UTF-32 and Windows-1252, with any line ends. Throws `ValueError` for other bytes. `encoding`,
/// if given, is any name that iconv knows, and overrides detection unless there is a byte order mark.
DecodedText decode_text(std::string_view bytes, const std::string& encoding = "");

/// Whether `bytes` is valid UTF-8 with no ISO 2022 escapes, or starts as UTF-16 or UTF-32 does.
bool is_unicode(std::string_view bytes);
/// The likeliest encoding of text that is not Unicode. The bytes are always valid in the encoding returned.
std::string guess_encoding(std::string_view bytes);

/// Converts UTF-8 text to `form`'s encoding and line ends. Falls back to UTF-8 if that encoding lacks a character.
std::string encode_text(const std::string& text, const TextForm& form);

}  // namespace mandelreel
