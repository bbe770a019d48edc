#include "compat/captions_1_2.h"

#include "base/text_encoding.h"
#include "scene/format/captions_value.h"

namespace mandelreel::compat {

namespace {

std::string decoded_as_1_2(std::string_view bytes, const std::string& encoding) {
  const DecodedText today = decode_text(bytes, encoding);
  if (encoding.empty() || !today.form.byte_order_mark.empty()) return today.text;
  // Where the guessed encoding did not fit, release 1.2 fell back to Windows-1252.
  const std::optional<std::string> text = transcode(bytes, encoding, "UTF-8", HeldLetter::drop);
  return text ? decode_text(*text).text : decode_text(bytes).text;
}

}  // namespace

std::optional<std::string> caption_script_1_2(const Film& film) {
  const Node* video = film.document && film.video.captions ? film.document->find("video") : nullptr;
  const Node* given = video != nullptr ? video->find("captions") : nullptr;
  if (given == nullptr) return std::nullopt;
  const Size shape = film.video.captions->shape();
  std::vector<std::string> warnings;
  try {
    const std::vector<std::string> scripts = caption_scripts(*given, shape, warnings, decoded_as_1_2);
    if (scripts == caption_scripts(*given, shape, warnings)) return std::nullopt;
    return Subtitles(scripts, shape).script();
  } catch (const InputError&) {
    return std::nullopt;
  }
}

}  // namespace mandelreel::compat
