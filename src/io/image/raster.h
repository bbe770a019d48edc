#pragma once

#include <array>

#include "io/image/picture.h"

namespace mandelreel {

/// How finished pixels lie in memory. YUV is in limited range. Up to `yuv422_10` they have sRGB's curve, and
/// BT.709's primaries and matrix.
enum class PixelFormat {
  rgb8,       ///< As in a `Picture`.
  rgb16,      ///< Likewise.
  bgr8,       ///< Four bytes a pixel too.
  gbr16,      ///< In three planes, as are the rest.
  yuv420,     ///< 8 bits.
  yuv420_10,  ///< In the low bits of 16.
  yuv422_10,
  pq420,  ///< These four are BT.2100's, in 10 bits.
  pq422,
  hlg420,
  hlg422,
  linear,  ///< As in a `Picture` of 32 bits.
};

/// In nits: ordinary white, as BT.2408 advises, and the most that any light is given.
constexpr double hdr_white = 203;
constexpr double hdr_peak = 1000;

inline PixelFormat picture_format(int bits) {
  return bits == 8 ? PixelFormat::rgb8 : bits == 16 ? PixelFormat::rgb16 : PixelFormat::linear;
}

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
  constexpr std::array<PixelLayout, 12> layouts{{{1, 4},
                                                 {1, 8},
                                                 {1, 4},
                                                 {3, 2},
                                                 {3, 1, 1, 1},
                                                 {3, 2, 1, 1},
                                                 {3, 2, 1, 0},
                                                 {3, 2, 1, 1},
                                                 {3, 2, 1, 0},
                                                 {3, 2, 1, 1},
                                                 {3, 2, 1, 0},
                                                 {1, 16}}};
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

  /// For the formats that a `Picture` has. Nothing is copied.
  [[nodiscard]] Picture into_picture() &&;

 private:
  PixelFormat format_{};
  Rect rows_;
  std::array<std::size_t, 3> starts_{}, strides_{};
  Buffer<std::uint8_t> bytes_;
};

}  // namespace mandelreel
