#include "base/errors.h"
#include "io/image_file/read_image.h"

using namespace mandelreel;

extern "C" int LLVMFuzzerTestOneInput(const char* data, std::size_t size) {  // NOLINT(readability-identifier-naming)
  try {
    const LoadedImage image = decode_image({data, size}, "");
    if (std::max(image.texture.width(), image.texture.height()) > held_image_side) std::abort();
  } catch (const InputError&) {
    return 0;
  }
  return 0;
}
