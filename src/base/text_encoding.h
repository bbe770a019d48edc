#pragma once

#include <string>
#include <string_view>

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

/// Reads UTF-8, UTF-16, UTF-32 and Windows-1252, with any line ends. Throws `ValueError` for other bytes.
DecodedText decode_text(std::string_view bytes);

/// Falls back to UTF-8 if the form's encoding lacks one of the characters.
std::string encode_text(const std::string& text, const TextForm& form);

}  // namespace mandelreel
