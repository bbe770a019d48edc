#include "base/errors.h"
#include "base/text_encoding.h"
#include "io/import/captions.h"

using namespace mandelreel;

extern "C" int LLVMFuzzerTestOneInput(const char* data, std::size_t size) {  // NOLINT(readability-identifier-naming)
  std::string events;
  try {
    events = parse_cues(decode_text({data, size}).text, size % 2 == 0 ? CueFormat::subrip : CueFormat::webvtt, "file");
  } catch (const InputError&) {
    return 0;
  }
  // No text may break out of its line.
  if (Subtitles(caption_script({16, 9}, events)).event_count() != std::ranges::count(events, '\n')) std::abort();
  return 0;
}
