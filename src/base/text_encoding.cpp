#include "base/text_encoding.h"

#include <uchardet.h>

#include <algorithm>
#include <array>
#include <cstdint>
#include <memory>

#include "base/errors.h"
#include "base/text.h"

namespace mandelreel {
namespace {

using namespace std::string_view_literals;

/// The Windows code page that extends an encoding, or nothing. Files labelled with the standard's name are as a rule
/// saved in that code page. glibc's Shift JIS also turns a backslash into a yen sign, which spoils markup.
std::optional<std::string> windows_superset(const std::string& encoding) {
  constexpr std::array<std::pair<std::string_view, const char*>, 7> supersets{
      {{"shiftjis sjis mskanji csshiftjis", "CP932"},
       {"eucjp ujis", "EUC-JP-MS"},
       {"gb2312 euccn gbk", "GB18030"},
       {"euckr", "CP949"},
       {"iso88591 latin1 l1", "WINDOWS-1252"},
       {"iso88599 latin5 l5", "WINDOWS-1254"},
       {"iso885911 tis620", "CP874"}}};
  const std::string name = replace_all(replace_all(lower(encoding), "-", ""), "_", "");
  for (const auto& [names, superset] : supersets) {
    if (has_word(names, name)) return superset;
  }
  return std::nullopt;
}

std::optional<std::string> to_utf8(std::string_view bytes, const std::string& encoding) {
  const std::optional<std::string> superset = windows_superset(encoding);
  std::optional<std::string> text = superset ? transcode(bytes, *superset, "UTF-8") : std::nullopt;
  if (text) return text;
  text = transcode(bytes, encoding, "UTF-8");
  // Johab and the later Shift JIS have a currency sign in the backslash's place too.
  const std::string backslash = transcode("\\", encoding, "UTF-8").value_or("");
  return text && (backslash == "¥" || backslash == "₩") ? replace_all(std::move(*text), backslash, "\\") : text;
}

TextForm detect(std::string_view bytes) {
  constexpr std::array<std::pair<std::string_view, const char*>, 5> marks{{{"\xff\xfe\0\0"sv, "UTF-32LE"},
                                                                           {"\0\0\xfe\xff"sv, "UTF-32BE"},
                                                                           {"\xff\xfe", "UTF-16LE"},
                                                                           {"\xfe\xff", "UTF-16BE"},
                                                                           {"\xef\xbb\xbf", "UTF-8"}}};
  for (const auto& [mark, encoding] : marks) {
    if (bytes.starts_with(mark)) return {encoding, std::string(mark)};
  }
  if (bytes.size() >= 2 && (bytes[0] == '\0') != (bytes[1] == '\0'))
    return {bytes[0] == '\0' ? "UTF-16BE" : "UTF-16LE", ""};
  return {};
}

/// Text copied from a web page has no-break spaces for its indentation and after its punctuation.
/// One inside a word stays, since it may be part of a file's name.
std::string with_plain_spaces(std::string_view text) {
  constexpr std::string_view no_break = "\u00a0";
  std::string plain;
  for (std::size_t i = 0; i < text.size();) {
    const bool spacing = text.substr(i).starts_with(no_break) &&
                         (plain.empty() || "\n\t :=,-[{"sv.find(plain.back()) != std::string_view::npos);
    plain += spacing ? ' ' : text[i];
    i += spacing ? no_break.size() : 1;
  }
  return plain;
}

}  // namespace

bool is_unicode(std::string_view bytes) {
  const TextForm form = detect(bytes);
  // Japanese in ISO 2022 is all ASCII, with escapes.
  return form.encoding != "UTF-8" ||
         (transcode(bytes, "UTF-8", "UTF-8") && bytes.find("\x1b$") == std::string_view::npos);
}

std::string guess_encoding(std::string_view bytes) {
  const std::unique_ptr<uchardet, decltype(&uchardet_delete)> detector(uchardet_new(), uchardet_delete);
  uchardet_handle_data(detector.get(), bytes.data(), bytes.size());
  uchardet_data_end(detector.get());
  std::string guess = uchardet_get_charset(detector.get());

  // A few accents among Latin letters are too little to tell one European language from another.
  constexpr std::ptrdiff_t enough_accents = 12;
  const auto others = std::ranges::count_if(bytes, [](unsigned char byte) { return byte >= 0x80; });
  const auto latin =
      std::ranges::count_if(bytes, [](unsigned char byte) { return (byte | 32U) >= 'a' && (byte | 32U) <= 'z'; });
  const bool unsure = others > 0 && others < enough_accents && others < latin;
  // Files that pass for Latin-1 use Windows's quotes and dashes too.
  if (!unsure && !guess.empty() && guess != "ISO-8859-1" && guess != "ISO-8859-15" && to_utf8(bytes, guess))
    return guess;
  return transcode(bytes, "WINDOWS-1252", "UTF-8") ? "WINDOWS-1252" : "ISO-8859-1";
}

DecodedText decode_text(std::string_view bytes, const std::string& encoding) {
  TextForm form = detect(bytes);
  const std::string body(bytes.substr(form.byte_order_mark.size()));
  const bool named = !encoding.empty() && form.byte_order_mark.empty();
  if (named) form.encoding = encoding;
  std::optional<std::string> text = to_utf8(body, form.encoding);
  if (named && !to_utf8("", encoding))
    throw ValueError("there is no encoding " + quoted_text(encoding) +
                     "; use a name like windows-1251, gbk or shift_jis, as 'iconv -l' lists them");
  if (named && !text)
    throw ValueError("it is not in the encoding " + quoted_text(encoding) + "; name another, or save it as UTF-8");
  // Latin-1 takes the five bytes that Windows-1252 leaves undefined, which DOS-era comments hold.
  for (const char* legacy : {"WINDOWS-1252", "ISO-8859-1"}) {
    if (text || form.encoding.starts_with("UTF-16") || form.encoding.starts_with("UTF-32")) break;
    form = {legacy, ""};
    text = transcode(body, legacy, "UTF-8");
  }
  // DOS ends a file with Ctrl-Z, and some editors pad one with zeros.
  if (text) text->erase(std::min(text->find('\x1a'), text->find_last_not_of('\0') + 1));
  if (!text || text->find('\0') != std::string::npos)
    throw ValueError("this is not a text file; save it as UTF-8 text");
  if (text->find("\r\n") != std::string::npos) form.newline = "\r\n";
  return {with_plain_spaces(replace_all(replace_all(std::move(*text), "\r\n", "\n"), "\r", "\n")), form};
}

std::string encode_text(const std::string& text, const TextForm& form) {
  std::string lines = replace_all(text, "\n", form.newline);
  const std::optional<std::string> encoded = transcode(lines, "UTF-8", form.encoding);
  return encoded ? form.byte_order_mark + *encoded : lines;
}

}  // namespace mandelreel
