#include "base/text_encoding.h"
#include "scene/format/reader.h"
#include "scene/model/timeline.h"

using namespace mandelreel;

extern "C" int LLVMFuzzerTestOneInput(const char* data, std::size_t size) {  // NOLINT(readability-identifier-naming)
  try {
    const Shot scene = parse_shot(decode_text({data, size}).text, "no-such-folder/scene.yaml");
    const Moment moment = Timeline(scene).at(scene.duration() / 3);
    const Linear colour = moment.from->palette().at(moment.offset);
    if (!std::isfinite(log2(moment.view.zoom) + moment.view.rotation + colour.x)) std::abort();
  } catch (const InputError&) {
    return 0;
  }
  return 0;
}
