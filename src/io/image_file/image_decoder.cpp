#include "io/image_file/image_decoder.h"

#include <fmt/format.h>

namespace mandelreel {

Size checked_image_size(std::int64_t width, std::int64_t height) {
  if (width < 1 || height < 1) throw ValueError("it has no pixels");
  if (std::max(width, height) > max_image_side || width * height > max_image_pixels)
    throw ImageTooLarge(fmt::format("it is {}x{}, and a picture has at most {} million pixels and {} on a side", width,
                                    height, max_image_pixels / 1'000'000, max_image_side));
  return {static_cast<int>(width), static_cast<int>(height)};
}

void widen(const std::uint8_t* bytes, std::span<StoredPixel> row) {
  for (StoredPixel& pixel : row) {
    for (std::uint16_t& value : pixel) value = static_cast<std::uint16_t>(*bytes++ * 257);
  }
}

}  // namespace mandelreel
