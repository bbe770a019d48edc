#pragma once

#include <array>

#include "io/image/picture.h"

namespace mandelreel {

/// How finished pixels lie in memory. YUV is in limited range. The formats from `rgb8` to `yuv422_10` have sRGB's
/// transfer curve, and BT.709's primaries and matrix.
enum class PixelFormat {
  rgb8,       ///< Red, green, blue and an unused channel, 8 bits each, as in a `Picture`.
  rgb16,      ///< Red, green, blue and an unused channel, 16 bits each, as in a `Picture`.
  bgr8,       ///< Blue, green, red and an unused channel, 8 bits each.
  gbr16,      ///< Planes of green, blue and red, 16 bits each.
  yuv420,     ///< Planar YUV 4:2:0, 8 bits.
  yuv420_10,  ///< Planar YUV 4:2:0, 10 bits in the low bits of 16.
  yuv422_10,  ///< Planar YUV 4:2:2, 10 bits in the low bits of 16.
  pq420,      ///< Laid out as `yuv420_10`, in BT.2100 with the PQ curve.
  pq422,      ///< Laid out as `yuv422_10`, in BT.2100 with the PQ curve.
  hlg420,     ///< Laid out as `yuv420_10`, in BT.2100 with the HLG curve.
  hlg422,     ///< Laid out as `yuv422_10`, in BT.2100 with the HLG curve.
  linear,     ///< Four floats of linear light a pixel, as in a `Picture` of 32 bits.
  bgra8,      ///< Blue, green, red and straight alpha, 8 bits each.
};

/// The luminance of ordinary white in HDR video, in nits, as BT.2408 advises.
constexpr double hdr_white = 203;
/// The highest luminance in HDR video, in nits.
constexpr double hdr_peak = 1000;

inline PixelFormat picture_format(int bits) {
  return bits == 8 ? PixelFormat::rgb8 : bits == 16 ? PixelFormat::rgb16 : PixelFormat::linear;
}

struct PixelLayout {
  int planes;
  int bytes;         ///< Bytes per pixel in one plane.
  int chroma_x = 0;  ///< log2 of the horizontal subsampling of the chroma planes.
  int chroma_y = 0;  ///< log2 of the vertical subsampling of the chroma planes.

  [[nodiscard]] constexpr double bytes_per_pixel() const {
    return bytes * (1 + (planes - 1.0) / (1 << (chroma_x + chroma_y)));
  }
};

constexpr PixelLayout layout_of(PixelFormat format) {
  constexpr std::array<PixelLayout, 13> layouts{{{1, 4},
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
                                                 {1, 16},
                                                 {1, 4}}};
  return layouts[static_cast<std::size_t>(format)];
}

/// A picture, or a horizontal strip of one, in the pixel format that its encoder takes.
class Raster {
 public:
  Raster() = default;
  /// Allocates uninitialised pixels. `rows` spans the picture's width, and has even bounds if chroma is subsampled.
  Raster(PixelFormat format, const Rect& rows, std::pmr::memory_resource* memory = std::pmr::new_delete_resource());

  [[nodiscard]] PixelFormat format() const { return format_; }
  [[nodiscard]] Size size() const { return {rows_.width, rows_.height}; }
  [[nodiscard]] std::size_t bytes() const { return bytes_.size(); }
  [[nodiscard]] std::size_t stride(int plane) const { return strides_[plane]; }
  [[nodiscard]] const std::uint8_t* plane(int plane) const { return &bytes_[starts_[plane]]; }

  /// The address in a plane of the value for pixel (x, y), in the whole picture's coordinates.
  [[nodiscard]] std::uint8_t* at(int plane, int x, int y) {
    const PixelLayout layout = layout_of(format_);
    const auto column = static_cast<std::size_t>(x >> (plane > 0 ? layout.chroma_x : 0));
    const auto row = static_cast<std::size_t>((y - rows_.y) >> (plane > 0 ? layout.chroma_y : 0));
    return &bytes_[starts_[plane] + row * strides_[plane] + column * layout.bytes];
  }

  /// Moves the pixels into a `Picture` without copying them. The format must be `rgb8`, `rgb16` or `linear`.
  [[nodiscard]] Picture into_picture() &&;

 private:
  PixelFormat format_{};
  Rect rows_;
  std::array<std::size_t, 3> starts_{}, strides_{};
  Buffer<std::uint8_t> bytes_;
};

}  // namespace mandelreel
