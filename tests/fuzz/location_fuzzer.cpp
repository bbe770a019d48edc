#include "base/text_encoding.h"
#include "director/compose/dive.h"
#include "io/import/pasted.h"
#include "scene/format/reader.h"

using namespace mandelreel;

extern "C" int LLVMFuzzerTestOneInput(const char* data, std::size_t size) {  // NOLINT(readability-identifier-naming)
  const auto pasted = [](std::string_view text, const std::string&) {
    Pasted place = parse_pasted(text);
    if (!place.has_zoom) place.location.zoom = Decimal(FloatExp(1), 1);
    return place.location;
  };
  for (const auto parse : {parse_kfr, parse_toml_location, parse_deepdrill_ini, +pasted}) {
    std::string scene;
    try {
      scene = scene_text(shot_of_dive({"A dive.", parse(decode_text({data, size}).text, "file")}));
    } catch (const InputError&) {
      continue;
    }
    // Whatever `new --from` accepts must make a scene that reads.
    parse_scene(scene, "scene.yaml");
  }
  return 0;
}
