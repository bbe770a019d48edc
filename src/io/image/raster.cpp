#include "io/image/raster.h"

#include <cassert>

namespace mandelreel {
namespace {

bool is_picture(PixelFormat format) {
  return format == PixelFormat::rgb8 || format == PixelFormat::rgb16 || format == PixelFormat::linear;
}

}  // namespace

Raster::Raster(PixelFormat format, const Rect& rows, std::pmr::memory_resource* memory) : format_(format), rows_(rows) {
  const PixelLayout layout = layout_of(format);
  // Encoders' vector code wants aligned rows, and runs past the end of one.
  const std::size_t alignment = is_picture(format) ? 1 : 64;
  std::size_t total = 0;
  for (int plane = 0; plane < layout.planes; ++plane) {
    const auto width = static_cast<std::size_t>(rows.width >> (plane > 0 ? layout.chroma_x : 0));
    starts_[plane] = total;
    strides_[plane] = (width * layout.bytes + alignment - 1) / alignment * alignment;
    total += strides_[plane] * static_cast<std::size_t>(rows.height >> (plane > 0 ? layout.chroma_y : 0));
  }
  bytes_ = Buffer<std::uint8_t>(total + Picture::spare_bytes, memory);
}

Picture Raster::into_picture() && {
  assert(is_picture(format_));
  Picture picture;
  picture.size = size();
  picture.bits = 2 * layout_of(format_).bytes;
  picture.top = rows_.y;
  picture.bytes = std::move(bytes_);
  return picture;
}

}  // namespace mandelreel
