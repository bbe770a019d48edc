#include "base/text_encoding.h"
#include "director/compose/dive.h"
#include "io/import/fractint_par.h"
#include "scene/format/reader.h"

using namespace mandelreel;

extern "C" int LLVMFuzzerTestOneInput(const char* data, std::size_t size) {  // NOLINT(readability-identifier-naming)
  std::string scene;
  try {
    scene = scene_text(shot_of_dive(
        {"A dive.",
         ParFile(decode_text({data, size}).text, "no-such-folder/a.par", {.shows_saved_view = true}).location("")}));
  } catch (const InputError&) {
    return 0;
  }
  // Whatever `new --from` accepts must make a scene that reads.
  parse_scene(scene, "scene.yaml");
  return 0;
}
