// FFmpeg's SubRip decoder reads the tags of both formats, since it knows all that WebVTT's does. But it knows no
// character references, drops any word in angle brackets, and lets braces through to be taken for markup. So what is
// meant as text goes through it as references, and Gumbo resolves all of those afterwards, as HTML defines them.

#include "io/import/cue_markup.h"

#include <fmt/format.h>
#include <gumbo.h>

#include "base/errors.h"
#include "base/text.h"
#include "io/text/subtitles.h"

namespace mandelreel {
namespace {

/// A tag or a character reference of more bytes than this is taken as text.
constexpr std::size_t longest_markup = 400;
constexpr std::string_view letters_and_digits = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789";

/// What to give FFmpeg for the inside of <…>. Nothing if that is no tag, as in "<3" or "<sighs>".
std::optional<std::string> tag_for_decoder(std::string_view inside, std::string_view after) {
  const bool closes = inside.starts_with('/');
  const std::string_view rest = inside.substr(closes ? 1 : 0);
  const std::string name = lower(rest.substr(0, rest.find_first_of(" .\t/")));
  // With spaces it may be a comparison, as in "a < b > c".
  if (has_word("i b u s", lower(trim(rest))) &&
      (closes || trim(rest) == rest || after.substr(0, longest_markup).find("</") != std::string_view::npos))
    return fmt::format("<{}{}>", closes ? "/" : "", lower(trim(rest)));
  if (has_word("i b u br", name)) return fmt::format("<{}{}>", closes ? "/" : "", name);
  if (name == "font") return fmt::format("<{}>", inside);
  const bool is_time =
      name.find(':') != std::string::npos && name.find_first_not_of("0123456789:") == std::string::npos;
  if (is_time || has_word("c v lang ruby rt", name)) return "";
  if (name.empty() || name.find_first_not_of(letters_and_digits) != std::string::npos) return std::nullopt;
  const bool is_html = gumbo_tag_enum(name.c_str()) != GUMBO_TAG_UNKNOWN && trim(rest).size() == name.size();
  const bool is_paired =
      closes || lower(after.substr(0, 4 * longest_markup)).find("</" + name + '>') != std::string::npos;
  return is_html || is_paired || rest.find('=') != std::string_view::npos ? std::optional("") : std::nullopt;
}

/// Whether text starts with a SubStation override, as left in converted files, or a MicroDVD one, such as {y:i}.
bool is_override(std::string_view text) {
  return text.starts_with("{\\") ||
         (text.size() > 2 && text[2] == ':' && std::string_view("CcFfoPSsYy").find(text[1]) != std::string_view::npos);
}

std::string for_decoder(std::string_view cue) {
  std::string text;
  while (!cue.empty()) {
    const char first = cue[0];
    const std::size_t close = first == '<' || first == '{'
                                  ? cue.substr(0, longest_markup).find_first_of(first == '<' ? "<>" : "{}", 1)
                                  : std::string_view::npos;
    std::optional<std::string> markup;
    if (close != std::string_view::npos && cue[close] == '>')
      markup = tag_for_decoder(cue.substr(1, close - 1), cue.substr(close));
    if (close != std::string_view::npos && cue[close] == '}' && is_override(cue)) {
      // The decoder keeps an alignment only if it stands alone.
      const std::size_t at = cue.substr(0, close).find("\\an");
      markup = at != std::string_view::npos && cue[at + 3] >= '1' && cue[at + 3] <= '9'
                   ? fmt::format("{{{}}}", cue.substr(at, 4))
                   : "";
    }
    const bool is_escape = cue.starts_with("\\N") || cue.starts_with("\\h");
    const bool is_special = std::string_view("<{}\\").find(first) != std::string_view::npos;
    text += markup       ? *markup
            : is_escape  ? (cue[1] == 'N' ? "\n" : "\u00a0")
            : is_special ? fmt::format("&#{};", int{first})
                         : std::string(1, first);
    cue.remove_prefix(markup ? close + 1 : is_escape ? 2 : 1);
  }
  return text;
}

std::string resolved(std::string_view reference) {
  const std::string page = fmt::format("<p>[{}]", reference);
  const auto destroy = [](GumboOutput* output) { gumbo_destroy_output(&kGumboDefaultOptions, output); };
  const std::unique_ptr<GumboOutput, decltype(destroy)> parsed(gumbo_parse(page.c_str()), destroy);
  // <html> ends with <body>, that with <p>, and that with the text.
  const GumboNode* node = parsed->root;
  while (node->type == GUMBO_NODE_ELEMENT) {
    const GumboVector& children = node->v.element.children;
    node = static_cast<const GumboNode*>(children.data[children.length - 1]);
  }
  const std::string_view text = node->v.text.text;
  return std::string(text.substr(1, text.size() - 2));
}

/// Resolves HTML character references. SubRip has none of its own, so there only one that ends in a semicolon counts.
std::string without_references(std::string_view text, CueFormat format) {
  std::string plain;
  for (std::size_t at = text.find('&'); at != std::string_view::npos; at = text.find('&')) {
    plain += text.substr(0, at);
    text.remove_prefix(at);
    const std::size_t end = std::min(
        {text.find_first_not_of(letters_and_digits, text.starts_with("&#") ? 2 : 1), text.size(), longest_markup});
    const bool ended = text.substr(end).starts_with(';');
    const std::string_view reference = text.substr(0, end + (ended ? 1 : 0));
    plain += ended || format == CueFormat::webvtt ? resolved(reference) : std::string(reference);
    text.remove_prefix(reference.size());
  }
  return plain.append(text);
}

/// Keeps those of the decoder's overrides that we draw, with any alignment first.
std::string from_decoder(std::string_view decoded, CueFormat format) {
  std::string alignment;
  std::string markup;
  while (!decoded.empty()) {
    const std::size_t end = decoded[0] == '{' ? std::min(decoded.find('}'), decoded.size() - 1) + 1 : decoded.find('{');
    const std::string_view run = decoded.substr(0, end);
    if (run[0] != '{') {
      markup += ass_escaped(without_references(replace_all(std::string(run), "\\N", "\n"), format));
    } else if (run.starts_with("{\\an")) {
      alignment = run;
    } else if (run.starts_with("{\\c&H")) {
      markup += fmt::format("{{\\c&H{:0>6}&}}", lower(run.substr(5, run.size() - 7)));
    } else if (!run.starts_with("{\\f")) {
      markup += run;
    }
    decoded.remove_prefix(run.size());
  }
  return alignment + markup;
}

}  // namespace

CueDecoder::CueDecoder(CueFormat format) : format_(format) {
  av::silence();
  const AVCodec* decoder = avcodec_find_decoder(AV_CODEC_ID_SUBRIP);
  if (decoder == nullptr)
    throw ValueError("your FFmpeg has no SubRip decoder; install one that has, or convert the captions to .ass");
  codec_.reset(avcodec_alloc_context3(decoder));
  // The text is UTF-8 already. FFmpeg's own check would refuse a whole cue for one unassigned letter.
  codec_->sub_charenc_mode = FF_SUB_CHARENC_MODE_IGNORE;
  av::check(avcodec_open2(codec_.get(), decoder, nullptr), "read the captions");
}

std::string CueDecoder::markup_of(std::string_view cue) {
  const std::string text = for_decoder(cue);
  if (text.empty()) return "";
  const av::Packet packet(av_packet_alloc());
  av::check(av_new_packet(packet.get(), static_cast<int>(text.size())), "read the captions");
  std::ranges::copy(text, packet->data);
  AVSubtitle subtitle{};
  const std::unique_ptr<AVSubtitle, decltype(&avsubtitle_free)> owner(&subtitle, avsubtitle_free);
  int found = 0;
  av::check(avcodec_decode_subtitle2(codec_.get(), &subtitle, &found, packet.get()), "read the captions");
  if (found == 0 || subtitle.num_rects == 0) return "";
  // The text is the last of an event's nine fields.
  std::string_view event = subtitle.rects[0]->ass;
  for (int field = 0; field < 8; ++field) event.remove_prefix(event.find(',') + 1);
  return from_decoder(event, format_);
}

}  // namespace mandelreel
