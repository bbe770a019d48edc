#include "io/image/png.h"

#include <png.h>
#include <zlib.h>

#include <bit>
#include <cstring>
#include <span>
#include <sstream>

#include "base/errors.h"
#include "base/text.h"

// The error handlers of libpng and libjpeg must not return. Throwing through them is safe wherever C has unwind tables,
// as on every 64-bit system, and unlike longjmp it runs destructors.

namespace mandelreel {
namespace {

constexpr std::string_view view_keyword = "Mandelreel";
constexpr double max_decoded_pixels = 64e6;

void ignore_warning(png_structp, png_const_charp) {}

void match_byte_order(png_structp png) {
  if (std::endian::native == std::endian::little) png_set_swap(png);
}

struct WriteHandles {
  png_structp png = png_create_write_struct(
      PNG_LIBPNG_VER_STRING, nullptr,
      [](png_structp, png_const_charp why) { throw WorkError(std::string("cannot encode the PNG: ") + why); },
      ignore_warning);
  png_infop info = png_create_info_struct(png);

  WriteHandles() = default;
  WriteHandles(const WriteHandles&) = delete;
  WriteHandles& operator=(const WriteHandles&) = delete;
  ~WriteHandles() { png_destroy_write_struct(&png, &info); }
};

class PngWriter final : public StillWriter {
 public:
  PngWriter(StillFormat format, ByteSink sink) : format_(std::move(format)), sink_(std::move(sink)) {
    auto& [png, info] = handles_;
    const auto put = [](png_structp self, png_bytep data, std::size_t length) {
      (*static_cast<ByteSink*>(png_get_io_ptr(self)))({reinterpret_cast<const char*>(data), length});
    };
    png_set_write_fn(png, &sink_, put, [](png_structp) {});
    png_set_IHDR(png, info, static_cast<png_uint_32>(format_.size.width), static_cast<png_uint_32>(format_.size.height),
                 format_.bits,
                 (format_.grey ? PNG_COLOR_TYPE_GRAY : PNG_COLOR_TYPE_RGB) | (format_.alpha ? PNG_COLOR_MASK_ALPHA : 0),
                 PNG_INTERLACE_NONE, PNG_COMPRESSION_TYPE_DEFAULT, PNG_FILTER_TYPE_DEFAULT);
    png_set_sRGB(png, info, PNG_sRGB_INTENT_PERCEPTUAL);
    // After the Paeth filter a dithered picture has few repeats. Run-length encoding alone takes a third of the time,
    // for at most a tenth more bytes.
    png_set_compression_strategy(png, Z_RLE);
    png_set_filter(png, 0, PNG_FILTER_PAETH);
    std::string keyword(view_keyword);
    png_text text{};
    text.compression = PNG_TEXT_COMPRESSION_NONE;
    text.key = keyword.data();
    text.text = format_.view.data();
    if (!format_.view.empty()) png_set_text(png, info, &text, 1);
    png_write_info(png, info);
    if (!format_.grey && !format_.alpha) png_set_filler(png, 0, PNG_FILLER_AFTER);
    match_byte_order(png);
  }

  void write(const Picture& strip) override {
    const int end = strip.top + strip.size.height;
    for (int y = strip.top; y < end; ++y)
      png_write_row(handles_.png, format_.grey ? grey_row(strip, y).data() : strip.pixel(0, y));
    if (end == format_.size.height) png_write_end(handles_.png, nullptr);
  }

 private:
  [[nodiscard]] std::vector<std::uint8_t> grey_row(const Picture& strip, int y) const {
    Picture pixel({1, 1}, strip.bits);
    std::vector<std::uint8_t> row;
    for (int x = 0; x < strip.size.width; ++x) {
      const Srgb colour = strip.get(x, y);
      pixel.set(0, 0, {0.2126 * colour.x + 0.7152 * colour.y + 0.0722 * colour.z, 0, 0});
      row.insert(row.end(), pixel.bytes.begin(), pixel.bytes.begin() + strip.bits / 8);
      if (format_.alpha)
        row.insert(row.end(), strip.pixel(x, y) + 3 * strip.bits / 8, strip.pixel(x, y) + strip.pixel_bytes());
    }
    return row;
  }

  StillFormat format_;
  ByteSink sink_;
  WriteHandles handles_;
};

class PngReader {
 public:
  explicit PngReader(std::istream& file) : file_(file) {}
  PngReader(const PngReader&) = delete;
  PngReader& operator=(const PngReader&) = delete;
  ~PngReader() { png_destroy_read_struct(&png_, &info_, nullptr); }

  void read_header() {
    png_set_read_fn(png_, &file_, [](png_structp self, png_bytep data, std::size_t length) {
      auto& file = *static_cast<std::istream*>(png_get_io_ptr(self));
      if (!file.read(reinterpret_cast<char*>(data), static_cast<std::streamsize>(length)))
        png_error(self, "it ends early");
    });
    png_read_info(png_, info_);
  }

  /// Reads the text chunks; call this instead of `read_header` and `read_pixels`. For a damaged file, returns the
  /// chunks before the damage. The result is valid for as long as the reader.
  std::span<const png_text> read_texts() {
    try {
      png_set_chunk_malloc_max(png_, max_input_bytes);

      read_header();
      // Some editors put their text after the pixels, which must then be inflated to get there.
      if (std::ranges::count(texts(), view_keyword, [](const png_text& text) { return std::string_view(text.key); }) ==
          0) {
        png_start_read_image(png_);
        png_read_end(png_, info_);
      }
    } catch (const ValueError&) {
      // The texts so far still count.
    }
    return texts();
  }

  Picture read_pixels() {
    const Size size{static_cast<int>(png_get_image_width(png_, info_)),
                    static_cast<int>(png_get_image_height(png_, info_))};
    if (size.area() > max_decoded_pixels) throw ValueError("the PNG has over 64 million pixels; use a smaller one");
    Picture picture(size, png_get_bit_depth(png_, info_) == 16 ? 16 : 8);
    png_set_expand(png_);
    png_set_gray_to_rgb(png_);
    png_set_filler(png_, 0xffff, PNG_FILLER_AFTER);
    match_byte_order(png_);
    std::vector<png_bytep> rows(static_cast<std::size_t>(size.height));
    for (int y = 0; png_bytep & row : rows) row = picture.pixel(0, y++);
    png_read_image(png_, rows.data());
    return picture;
  }

 private:
  [[nodiscard]] std::span<const png_text> texts() const {
    png_textp first = nullptr;
    const int count = png_get_text(png_, info_, &first, nullptr);
    return {first, static_cast<std::size_t>(count)};
  }

  std::istream& file_;
  png_structp png_ = png_create_read_struct(
      PNG_LIBPNG_VER_STRING, nullptr,
      [](png_structp, png_const_charp why) {
        throw ValueError(std::string("this is not a whole PNG (") + why + "); save it again");
      },
      ignore_warning);
  png_infop info_ = png_create_info_struct(png_);
};

}  // namespace

std::unique_ptr<StillWriter> png_writer(const StillFormat& format, ByteSink sink) {
  return std::make_unique<PngWriter>(format, std::move(sink));
}

std::string encode_png(const Picture& picture, bool grey, bool alpha) {
  std::string bytes;
  png_writer({picture.size, picture.bits, grey, "", alpha}, [&](std::string_view more) {
    bytes += more;
  })->write(picture);
  return bytes;
}

Picture decode_png(std::string_view bytes) {
  std::istringstream file{std::string(bytes)};
  PngReader reader(file);
  reader.read_header();
  return reader.read_pixels();
}

std::string png_view_text(std::istream& file) {
  PngReader reader(file);
  std::string found;
  for (const png_text& text : reader.read_texts()) {
    const std::string keyword = lower(text.key);
    if (keyword == lower(view_keyword)) return text.text;
    if (keyword == "comment" && std::strlen(text.text) > found.size()) found = text.text;
  }
  return found;
}

}  // namespace mandelreel
