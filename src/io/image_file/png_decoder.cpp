#include <png.h>

#include <bit>
#include <cmath>
#include <cstring>

#include "io/image_file/image_decoder.h"

namespace mandelreel {
namespace {

/// The data of the first chunk of a type, wherever it is. libpng 1.6 knows no cICP, and finds an eXIf that follows the
/// pixels only after reading them.
std::string_view png_chunk(std::string_view bytes, std::string_view type) {
  for (std::size_t at = 8; at + 8 <= bytes.size(); at += std::size_t{12} + number_at(bytes, at, 4)) {
    if (bytes.substr(at + 4, 4) == type) return bytes.substr(at + 8, number_at(bytes, at, 4));
  }
  return {};
}

struct PngHandles {
  // As in io/image/png.cpp, errors are thrown through libpng.
  png_structp png = png_create_read_struct(
      PNG_LIBPNG_VER_STRING, nullptr, [](png_structp, png_const_charp why) { throw ValueError(why); },
      [](png_structp, png_const_charp) {});
  png_infop info = png_create_info_struct(png);

  PngHandles() = default;
  PngHandles(const PngHandles&) = delete;
  PngHandles& operator=(const PngHandles&) = delete;
  ~PngHandles() { png_destroy_read_struct(&png, &info, nullptr); }
};

class PngDecoder final : public ImageDecoder {
 public:
  explicit PngDecoder(std::string_view bytes) : unread_(bytes) {
    auto& [png, info] = handles_;
    png_set_read_fn(png, &unread_, [](png_structp self, png_bytep data, std::size_t length) {
      auto& unread = *static_cast<std::string_view*>(png_get_io_ptr(self));
      if (unread.size() < length) png_error(self, "it ends early");
      std::memcpy(data, unread.data(), length);
      unread.remove_prefix(length);
    });
    png_set_user_limits(png, PNG_UINT_31_MAX, PNG_UINT_31_MAX);
    png_read_info(png, info);
    header = {checked_image_size(png_get_image_width(png, info), png_get_image_height(png, info)), colour_space(bytes),
              exif_orientation(png_chunk(bytes, "eXIf"))};
    png_set_expand_16(png);
    png_set_gray_to_rgb(png);
    png_set_add_alpha(png, UINT16_MAX, PNG_FILLER_AFTER);
    if (std::endian::native == std::endian::little) png_set_swap(png);
    passes_ = png_set_interlace_handling(png);
    png_read_update_info(png, info);
    if (passes_ > 1) header.decoder_bytes_per_pixel = sizeof(StoredPixel);
  }

  void read_row(int y, std::span<StoredPixel> row) override {
    const auto read_into = [&](StoredPixel* pixels) {
      png_read_row(handles_.png, reinterpret_cast<png_bytep>(pixels), nullptr);
    };
    if (passes_ == 1) return read_into(row.data());
    if (y == 0) interlaced_.resize(row.size() * header.size.height);
    for (int i = 0; y == 0 && i < passes_ * header.size.height; ++i)
      read_into(&interlaced_[row.size() * (i % header.size.height)]);
    std::copy_n(&interlaced_[row.size() * y], row.size(), row.begin());
  }

 private:
  /// The colour space from the first present of cICP, iCCP, sRGB, and gAMA with cHRM: the standard's order of priority.
  ColourSpace colour_space(std::string_view bytes) {
    if (const std::string_view codes = png_chunk(bytes, "cICP"); codes.size() == 4)
      return ColourSpace::of_code_points(static_cast<int>(number_at(codes, 0, 1)),
                                         static_cast<int>(number_at(codes, 1, 1)));
    ColourSpace space;
    png_charp name = nullptr;
    png_bytep profile = nullptr;
    png_uint_32 length = 0;
    if (png_get_iCCP(handles_.png, handles_.info, &name, nullptr, &profile, &length) != 0) {
      space.icc_profile.assign(reinterpret_cast<const char*>(profile), length);
    } else if (!png_chunk(bytes, "iCCP").empty()) {
      warnings.emplace_back(unusable_profile);
    }
    if (!png_chunk(bytes, "sRGB").empty()) return space;
    constexpr double unit = 1e5;
    const double encoding_gamma = number_at(png_chunk(bytes, "gAMA"), 0, 4) / unit;
    // Programs write a gamma of 2.2 for sRGB, whose curve is not quite that.
    if (encoding_gamma > 0 && std::abs(1 / encoding_gamma - 2.2) > 0.05) {
      space.curve = ColourSpace::Curve::power;
      space.gamma = 1 / encoding_gamma;
    }
    if (const std::string_view points = png_chunk(bytes, "cHRM"); points.size() == 32) {
      for (std::size_t i = 0; double& value : space.chromaticities.emplace())
        value = number_at(points, 4 * i++, 4) / unit;
    }
    return space;
  }

  std::string_view unread_;
  PngHandles handles_;
  int passes_ = 1;
  std::vector<StoredPixel> interlaced_;
};

}  // namespace

std::unique_ptr<ImageDecoder> png_decoder(std::string_view bytes) { return std::make_unique<PngDecoder>(bytes); }

}  // namespace mandelreel
