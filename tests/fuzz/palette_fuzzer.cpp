#include <algorithm>
#include <cmath>

#include "base/errors.h"
#include "base/text_encoding.h"
#include "io/import/palette_files.h"

using namespace mandelreel;

extern "C" int LLVMFuzzerTestOneInput(const char* data, std::size_t size) {  // NOLINT(readability-identifier-naming)
  for (const auto parse : {parse_kfp, parse_fractint_map, parse_ultra_fractal, parse_gimp_gradient, parse_png_strip}) {
    try {
      std::vector<std::string> warnings;
      const Palette palette = parse(parse == parse_png_strip ? std::string(data, size) : decode_text({data, size}).text,
                                    {"file", "", warnings});
      if (palette.stops.empty() || !std::ranges::is_sorted(palette.stops, {}, &Stop::at) ||
          !std::isfinite(palette.at(0.37).x))
        std::abort();
    } catch (const InputError&) {
      continue;
    }
  }
  return 0;
}
