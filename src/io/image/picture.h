#pragma once

#include <cstdint>
#include <vector>

#include "base/buffer.h"
#include "colour/palette/rgb.h"

namespace mandelreel {

/// A width and a height, in pixels unless stated otherwise.
struct Size {
  int width = 0;
  int height = 0;

  [[nodiscard]] int short_side() const { return width < height ? width : height; }
  /// This size with odd sides rounded up to even, as 4:2:0 video needs.
  [[nodiscard]] Size even() const { return {width + width % 2, height + height % 2}; }
  [[nodiscard]] double area() const { return static_cast<double>(width) * height; }

  friend bool operator==(const Size&, const Size&) = default;
};

/// A rectangle of pixels, with (x, y) at its top left. `right()` and `bottom()` lie just outside the rectangle.
struct Rect {
  int x = 0;
  int y = 0;
  int width = 0;
  int height = 0;

  [[nodiscard]] int right() const { return x + width; }
  [[nodiscard]] int bottom() const { return y + height; }
};

inline Rect all_of(Size size) { return {0, 0, size.width, size.height}; }

inline Rect intersection(const Rect& a, const Rect& b) {
  const int x = std::max(a.x, b.x);
  const int y = std::max(a.y, b.y);
  const int width = std::min(a.right(), b.right()) - x;
  const int height = std::min(a.bottom(), b.bottom()) - y;
  return width > 0 && height > 0 ? Rect{x, y, width, height} : Rect{};
}

/// A picture, or a horizontal strip of one, with four channels a pixel: red, green, blue and alpha, which most readers
/// ignore. Channels of 8 or 16 bits are sRGB, in native byte order. Channels of 32 bits are floats of linear light,
/// which only a `StillWriter` reads.
struct Picture {
  /// Bytes of padding after the last row, since vector code in FFmpeg runs past the end of a row.
  static constexpr std::size_t spare_bytes = 128;

  Size size;
  /// Bits per channel: 8, 16 or 32.
  int bits = 8;
  int top = 0;  ///< For a strip of a larger picture, the row at which it starts.
  Buffer<std::uint8_t> bytes;

  Picture() = default;
  /// Makes a black picture of `depth` bits per channel.
  Picture(Size extent, int depth, int first_row = 0)
      : size(extent),
        bits(depth),
        top(first_row),
        bytes(row_bytes() * static_cast<std::size_t>(extent.height) + spare_bytes) {
    bytes.fill(0);
  }

  [[nodiscard]] std::size_t pixel_bytes() const { return static_cast<std::size_t>(bits) / 2; }
  [[nodiscard]] std::size_t row_bytes() const { return static_cast<std::size_t>(size.width) * pixel_bytes(); }

  [[nodiscard]] std::uint8_t* pixel(int x, int y) { return &bytes[offset(x, y)]; }
  [[nodiscard]] const std::uint8_t* pixel(int x, int y) const { return &bytes[offset(x, y)]; }

  [[nodiscard]] Srgb get(int x, int y) const;
  void set(int x, int y, Srgb colour);
  void fill(const Rect& rect, Srgb colour);
  /// Copies a picture of the same bit depth, which must fit, to (x, y).
  void paste(const Picture& other, int x, int y);

 private:
  [[nodiscard]] std::size_t offset(int x, int y) const {
    return static_cast<std::size_t>(y - top) * row_bytes() + static_cast<std::size_t>(x) * pixel_bytes();
  }
};

}  // namespace mandelreel
