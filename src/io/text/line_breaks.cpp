#include "io/text/line_breaks.h"

#include <fontconfig/fontconfig.h>

#include <algorithm>
#include <initializer_list>
#include <vector>

namespace mandelreel {

namespace {

/// A letter, an escape such as \N, or an override in braces.
struct Token {
  std::string_view text;
  char32_t letter = 0;  ///< 0 for an override, and a space for whatever ends a word.
};

bool lies_in(char32_t letter, std::initializer_list<std::pair<char32_t, char32_t>> ranges) {
  return std::ranges::any_of(ranges,
                             [&](const auto& range) { return letter >= range.first && letter <= range.second; });
}

/// Whether a letter is Thai, Lao, Tibetan, Burmese, Khmer, Chinese or Japanese.
bool has_no_spaces(char32_t letter) {
  return lies_in(
      letter,
      {{0xe00, 0x109f}, {0x1780, 0x17ff}, {0x2e80, 0x9fff}, {0xf900, 0xfaff}, {0xff00, 0xffef}, {0x20000, 0x3ffff}});
}

/// Combining marks, joiners, closing punctuation and small kana.
bool cannot_start_line(char32_t letter) {
  constexpr std::u32string_view closing =
      U"!),.:;?]}、。〉》」』】〕！），．：；？］｝ー…‥・々’”ぁぃぅぇぉっゃゅょァィゥェォッャュョ";
  return closing.find(letter) != std::u32string_view::npos || lies_in(letter, {{0x300, 0x36f},
                                                                               {0x900, 0xdff},
                                                                               {0xe30, 0xe3a},
                                                                               {0xe45, 0xe4e},
                                                                               {0xeb0, 0xebc},
                                                                               {0xec8, 0xecd},
                                                                               {0xf71, 0xfbc},
                                                                               {0x102b, 0x103e},
                                                                               {0x17b6, 0x17d3},
                                                                               {0x200c, 0x200d},
                                                                               {0x2060, 0x2060},
                                                                               {0x3099, 0x309a},
                                                                               {0xfe00, 0xfe0f},
                                                                               {0x1f3fb, 0x1f3ff},
                                                                               {0xe0020, 0xe01ef}});
}

/// Opening punctuation, joiners, and the vowels that Thai and Lao write first.
bool cannot_end_line(char32_t letter) {
  constexpr std::u32string_view opening = U"([{\\〈《「『【〔（［｛‘“";
  return opening.find(letter) != std::u32string_view::npos ||
         lies_in(letter, {{0xe40, 0xe44}, {0xec0, 0xec4}, {0x1039, 0x1039}, {0x17d2, 0x17d2}, {0x200d, 0x200d}});
}

std::vector<Token> tokens_of(std::string_view markup) {
  std::vector<Token> tokens;
  for (; !markup.empty(); markup.remove_prefix(tokens.back().text.size())) {
    FcChar32 code = 0;
    const int length =
        FcUtf8ToUcs4(reinterpret_cast<const FcChar8*>(markup.data()), &code, static_cast<int>(markup.size()));
    if (markup[0] == '{') {
      tokens.push_back({markup.substr(0, std::min(markup.find('}'), markup.size() - 1) + 1)});
    } else if (markup.size() > 1 && markup[0] == '\\' &&
               std::string_view("Nnh{}").find(markup[1]) != std::string_view::npos) {
      tokens.push_back(
          {markup.substr(0, 2), markup[1] == 'N' || markup[1] == 'n' ? U' ' : static_cast<char32_t>(markup[1])});
    } else {
      tokens.push_back({markup.substr(0, static_cast<std::size_t>(std::max(1, length))), code});
    }
  }
  return tokens;
}

}  // namespace

std::string with_break_points(std::string_view markup, std::size_t longest_word) {
  // Drawings (\p) are not text, and \move and \q2 may place a line outside the picture on purpose.
  for (const char* tag : {"\\p1", "\\p2", "\\p4", "\\move", "\\q2"}) {
    if (markup.find(tag) != std::string_view::npos) return std::string(markup);
  }
  const std::vector<Token> tokens = tokens_of(markup);
  std::string broken;
  std::string_view scale = "\\fscx";
  for (auto word = tokens.begin(); word != tokens.end();) {
    const auto end = std::find_if(word + 1, tokens.end(), [](const Token& token) { return token.letter == U' '; });
    const auto is_spaced_letter = [](const Token& token) {
      return token.letter > U' ' && !has_no_spaces(token.letter);
    };
    const bool too_long = static_cast<std::size_t>(std::count_if(word, end, is_spaced_letter)) > longest_word;
    for (char32_t last = U' '; word != end; ++word) {
      const char32_t letter = word->letter;
      if (const std::size_t at = word->text.rfind("\\fscx"); letter == 0 && at != std::string_view::npos)
        scale = word->text.substr(at, word->text.find_first_not_of("0123456789.", at + 5) - at);
      const bool wanted = too_long || has_no_spaces(last) || has_no_spaces(letter);
      if (wanted && letter > U' ' && last != U' ' && !cannot_start_line(letter) && !cannot_end_line(last))
        broken.append("{\\fscx0} {").append(scale).append("}");
      broken += word->text;
      if (letter != 0) last = letter;
    }
  }
  return broken;
}

}  // namespace mandelreel
