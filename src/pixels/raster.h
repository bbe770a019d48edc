#pragma once

#include <array>

#include "image/picture.h"

namespace mandelreel {

/// How finished pixels lie in memory. All have sRGB's curve, and YUV is BT.709's, in limited range.
enum class PixelFormat {
  rgb8,       ///< As in a `Picture`.
  rgb16,      ///< Likewise.
  bgr8,       ///< Four bytes a pixel too.
  gbr16,      ///< In three planes, as are the rest.
  yuv420,     ///< 8 bits.
  yuv420_10,  ///< In the low bits of 16.
  yuv422_10,
};

inline PixelFormat picture_format(int bits) { return bits == 8 ? PixelFormat::rgb8 : PixelFormat::rgb16; }

struct PixelLayout {
  int planes;
  int bytes;         ///< Of a pixel in one plane.
  int chroma_x = 0;  ///< How often the width and the height of the later planes are halved.
  int chroma_y = 0;

  [[nodiscard]] constexpr double bytes_per_pixel() const {
    return bytes * (1 + (planes - 1.0) / (1 << (chroma_x + chroma_y)));
  }
};

constexpr PixelLayout layout_of(PixelFormat format) {
  constexpr std::array<PixelLayout, 7> layouts{
      {{1, 4}, {1, 8}, {1, 4}, {3, 2}, {3, 1, 1, 1}, {3, 2, 1, 1}, {3, 2, 1, 0}}};
  return layouts[static_cast<std::size_t>(format)];
}

/// Rows of a picture, in the form that its encoder takes.
class Raster {
 public:
  Raster() = default;
  /// With any values. `rows` span the picture's width, and with subsampled chroma their bounds are even.
  Raster(PixelFormat format, const Rect& rows, std::pmr::memory_resource* memory = std::pmr::new_delete_resource());

  [[nodiscard]] PixelFormat format() const { return format_; }
  [[nodiscard]] Size size() const { return {rows_.width, rows_.height}; }
  [[nodiscard]] std::size_t bytes() const { return bytes_.size(); }
  [[nodiscard]] std::size_t stride(int plane) const { return strides_[plane]; }
  [[nodiscard]] const std::uint8_t* plane(int plane) const { return &bytes_[starts_[plane]]; }

  /// Where a plane has the value for the picture's pixel (x, y).
  [[nodiscard]] std::uint8_t* at(int plane, int x, int y) {
    const PixelLayout layout = layout_of(format_);
    const auto column = static_cast<std::size_t>(x >> (plane > 0 ? layout.chroma_x : 0));
    const auto row = static_cast<std::size_t>((y - rows_.y) >> (plane > 0 ? layout.chroma_y : 0));
    return &bytes_[starts_[plane] + row * strides_[plane] + column * layout.bytes];
  }

  /// For the two formats that a `Picture` has. Nothing is copied.
  [[nodiscard]] Picture into_picture() &&;

 private:
  PixelFormat format_{};
  Rect rows_;
  std::array<std::size_t, 3> starts_{}, strides_{};
  Buffer<std::uint8_t> bytes_;
};

}  // namespace mandelreel
