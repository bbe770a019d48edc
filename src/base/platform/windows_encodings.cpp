// encodings.h for Windows, which has code pages in place of iconv.

#include <algorithm>
#include <array>
#include <charconv>
#include <cstdint>

#include "base/platform/encodings.h"
#include "base/platform/windows.h"

namespace mandelreel {
namespace {

constexpr UINT utf16_little = 1200;
constexpr UINT utf16_big = 1201;
constexpr UINT utf32_little = 12000;
constexpr UINT utf32_big = 12001;
constexpr UINT gb18030 = 54936;
constexpr UINT gbk = 936;
constexpr UINT iso_2022_jp = 50220;

/// The bytes in a unit of UTF-16 or UTF-32, which Windows does not convert, or else 0.
std::size_t unit_bytes(UINT page) {
  return page == utf16_little || page == utf16_big ? 2 : page == utf32_little || page == utf32_big ? 4 : 0;
}

/// The code page for one of iconv's names, or 0.
UINT code_page_of(const std::string& encoding) {
  std::string name;
  for (const char letter : encoding) {
    if (letter != '-' && letter != '_')
      name += letter >= 'A' && letter <= 'Z' ? static_cast<char>(letter | 32) : letter;
  }
  constexpr std::array<std::pair<std::string_view, UINT>, 28> named{{{"utf8", CP_UTF8},
                                                                     {"utf16", utf16_little},
                                                                     {"utf16le", utf16_little},
                                                                     {"utf16be", utf16_big},
                                                                     {"utf32", utf32_little},
                                                                     {"utf32le", utf32_little},
                                                                     {"utf32be", utf32_big},
                                                                     {"ascii", 20127},
                                                                     {"usascii", 20127},
                                                                     {"latin1", 28591},
                                                                     {"latin2", 28592},
                                                                     {"latin9", 28605},
                                                                     {"shiftjis", 932},
                                                                     {"sjis", 932},
                                                                     {"eucjp", 20932},
                                                                     {"eucjpms", 20932},
                                                                     {"iso2022jp", iso_2022_jp},
                                                                     {"gb18030", gb18030},
                                                                     {"gbk", gbk},
                                                                     {"gb2312", gbk},
                                                                     {"big5", 950},
                                                                     {"euckr", 949},
                                                                     {"uhc", 949},
                                                                     {"johab", 1361},
                                                                     {"koi8r", 20866},
                                                                     {"koi8u", 21866},
                                                                     {"macintosh", 10000},
                                                                     {"maccyrillic", 10007}}};
  const auto* const found = std::ranges::find(named, name, &std::pair<std::string_view, UINT>::first);
  if (found != named.end()) {
    const UINT page = found->second;
    return unit_bytes(page) > 0 || IsValidCodePage(page) != 0 ? page : page == gb18030 ? gbk : 0;
  }
  constexpr std::array<std::pair<std::string_view, UINT>, 4> numbered{
      {{"windows", 0}, {"cp", 0}, {"ibm", 0}, {"iso8859", 28590}}};
  for (const auto& [prefix, first] : numbered) {
    UINT number = 0;
    const char* end = name.data() + name.size();
    if (name.starts_with(prefix) && std::from_chars(name.data() + prefix.size(), end, number).ptr == end &&
        IsValidCodePage(first + number) != 0)
      return first + number;
  }
  return 0;
}

/// How far a unit is shifted to give its byte number `i`.
std::size_t shift_of_byte(UINT page, std::size_t i) {
  return 8 * (page == utf16_big || page == utf32_big ? unit_bytes(page) - 1 - i : i);
}

std::optional<std::wstring> from_units(std::string_view bytes, UINT page) {
  const std::size_t size = unit_bytes(page);
  if (bytes.size() % size != 0) return std::nullopt;
  std::wstring text;
  for (; !bytes.empty(); bytes.remove_prefix(size)) {
    std::uint32_t code = 0;
    for (std::size_t i = 0; i < size; ++i)
      code |= std::uint32_t{static_cast<unsigned char>(bytes[i])} << shift_of_byte(page, i);
    if (code > 0x10ffff) return std::nullopt;
    if (code > 0xffff) text += static_cast<wchar_t>(0xd800 + ((code - 0x10000) >> 10U));
    text += static_cast<wchar_t>(code > 0xffff ? 0xdc00 + (code & 0x3ffU) : code);
  }
  return text;
}

std::string to_units(std::wstring_view text, UINT page) {
  std::string bytes;
  for (std::size_t at = 0; at < text.size(); ++at) {
    std::uint32_t code = text[at];
    if (unit_bytes(page) == 4 && IS_HIGH_SURROGATE(code) && at + 1 < text.size())
      code = 0x10000 + ((code & 0x3ffU) << 10U) + (text[++at] & 0x3ffU);
    for (std::size_t i = 0; i < unit_bytes(page); ++i) bytes += static_cast<char>(code >> shift_of_byte(page, i));
  }
  return bytes;
}

std::optional<std::wstring> decoded(std::string_view bytes, UINT page) {
  if (unit_bytes(page) > 0) return from_units(bytes, page);
  std::wstring text(bytes.size(), 0);
  text.resize(MultiByteToWideChar(page, page == iso_2022_jp ? 0 : MB_ERR_INVALID_CHARS, bytes.data(),
                                  static_cast<int>(bytes.size()), text.data(), static_cast<int>(text.size())));
  // A Windows code page gives a control character for a byte that it does not define, where iconv refuses it.
  const bool has_undefined = page >= 1250 && page <= 1258 &&
                             std::ranges::any_of(text, [](wchar_t code) { return code >= 0x80 && code < 0xa0; });
  return (text.empty() && !bytes.empty()) || has_undefined ? std::nullopt : std::optional(text);
}

std::optional<std::string> encoded(std::wstring_view text, UINT page) {
  if (unit_bytes(page) > 0) return to_units(text, page);
  std::string bytes(8 * text.size(), 0);
  bytes.resize(WideCharToMultiByte(page, 0, text.data(), static_cast<int>(text.size()), bytes.data(),
                                   static_cast<int>(bytes.size()), nullptr, nullptr));
  // Windows puts a like character for one that the code page lacks.
  return decoded(bytes, page) == text ? std::optional(bytes) : std::nullopt;
}

}  // namespace

// Windows holds no letter back.
std::optional<std::string> transcode(std::string_view bytes, const std::string& from, const std::string& to,
                                     HeldLetter /*held*/) {
  const UINT from_page = code_page_of(from);
  const UINT to_page = code_page_of(to);
  const std::optional<std::wstring> text = from_page != 0 && to_page != 0 ? decoded(bytes, from_page) : std::nullopt;
  return text ? encoded(*text, to_page) : std::nullopt;
}

// Here the only host is the program itself, which never leaves the "C" locale.
void* CLocale::enter() { return nullptr; }
void CLocale::leave(void* /*saved*/) {}

}  // namespace mandelreel
