#include "io/image/chroma_siting.h"

#include <algorithm>
#include <cstring>

namespace mandelreel {

namespace {

/// Resamples a row a quarter of a chroma sample to the left with a Catmull-Rom filter, clamped to the limited range.
template <class Sample>
void shift_row(const Sample* from, Sample* to, int width) {
  constexpr int scale = sizeof(Sample) == 1 ? 1 : 4;
  const auto at = [&](int x) { return static_cast<int>(from[std::clamp(x, 0, width - 1)]); };
  for (int x = 0; x < width; ++x) {
    const int sum = -3 * at(x - 2) + 29 * at(x - 1) + 111 * at(x) - 9 * at(x + 1);
    to[x] = static_cast<Sample>(std::clamp((sum + 64) / 128, 16 * scale, 240 * scale));
  }
}

}  // namespace

Raster with_left_chroma(const Raster& centred) {
  const PixelLayout layout = layout_of(centred.format());
  const Size size = centred.size();
  Raster left(centred.format(), {0, 0, size.width, size.height});
  std::memcpy(left.at(0, 0, 0), centred.plane(0), centred.stride(0) * static_cast<std::size_t>(size.height));
  for (int plane = 1; plane < layout.planes; ++plane) {
    for (int row = 0; row < size.height >> layout.chroma_y; ++row) {
      const std::uint8_t* from = centred.plane(plane) + row * centred.stride(plane);
      std::uint8_t* to = left.at(plane, 0, row << layout.chroma_y);
      layout.bytes == 1 ? shift_row(from, to, size.width / 2)
                        : shift_row(reinterpret_cast<const std::uint16_t*>(from), reinterpret_cast<std::uint16_t*>(to),
                                    size.width / 2);
    }
  }
  return left;
}

}  // namespace mandelreel
