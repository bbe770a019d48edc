#pragma once

#include <optional>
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

/// What becomes of a last letter that iconv holds back in case an accent follows. Release 1.2 dropped it.
enum class HeldLetter { keep, drop };

/// The bytes in another encoding, by iconv's names. Nothing if a name is unknown, or a character is not in both.
std::optional<std::string> transcode(std::string_view bytes, const std::string& from, const std::string& to,
                                     HeldLetter held = HeldLetter::keep);

/// Reads UTF-8, UTF-16, UTF-32 and Windows-1252, with any line ends. Throws `ValueError` for other bytes.
/// `encoding` is any name that iconv knows. It replaces the guess, unless the bytes start with a byte order mark.
DecodedText decode_text(std::string_view bytes, const std::string& encoding = "");

/// Whether it is valid UTF-8, or starts as UTF-16 or UTF-32 does.
bool is_unicode(std::string_view bytes);
/// The likeliest encoding of text that is not Unicode. It can always be decoded as that.
std::string guess_encoding(std::string_view bytes);

/// Falls back to UTF-8 if the form's encoding lacks one of the characters.
std::string encode_text(const std::string& text, const TextForm& form);

}  // namespace mandelreel
