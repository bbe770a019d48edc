#include <cstdio>
#include <cstdlib>

#include "io/image_file/image_decoder.h"

// libjpeg's headers need <cstdio> first, and jerror.h needs jpeglib.h.
// clang-format off
#include <jpeglib.h>
#include <jerror.h>
// clang-format on

namespace mandelreel {
namespace {

struct JpegHandles : jpeg_decompress_struct {
  jpeg_error_mgr errors{};
  bool lost_pixels = false;

  JpegHandles() : jpeg_decompress_struct() {
    err = jpeg_std_error(&errors);
    // As in io/image/png.cpp, errors are thrown through the library.
    errors.error_exit = [](j_common_ptr self) {
      std::array<char, JMSG_LENGTH_MAX> why{};
      self->err->format_message(self, why.data());
      throw ValueError(why.data());
    };
    errors.emit_message = [](j_common_ptr self, int /*level*/) {
      constexpr std::array losses{JWRN_JPEG_EOF, JWRN_HIT_MARKER, JWRN_HUFF_BAD_CODE, JWRN_MUST_RESYNC};
      *static_cast<bool*>(self->client_data) |= std::ranges::count(losses, self->err->msg_code) > 0;
    };
    client_data = &lost_pixels;
    jpeg_CreateDecompress(this, JPEG_LIB_VERSION, sizeof(jpeg_decompress_struct));
  }
  JpegHandles(const JpegHandles&) = delete;
  JpegHandles& operator=(const JpegHandles&) = delete;
  ~JpegHandles() { jpeg_destroy_decompress(this); }
};

class JpegDecoder final : public ImageDecoder {
 public:
  explicit JpegDecoder(std::string_view bytes) {
    jpeg_mem_src(&jpeg_, reinterpret_cast<const JOCTET*>(bytes.data()), static_cast<unsigned long>(bytes.size()));
    for (const int marker : {exif_marker, profile_marker}) jpeg_save_markers(&jpeg_, marker, 0xffff);
    jpeg_read_header(&jpeg_, TRUE);
    header = {.size = checked_image_size(jpeg_.image_width, jpeg_.image_height),
              .space = {.icc_profile = profile()},
              .orientation = exif_orientation(exif()),
              .inks = jpeg_.out_color_space == JCS_CMYK,
              .decoder_bytes_per_pixel = jpeg_has_multiple_scans(&jpeg_) != FALSE ? 2.0 * jpeg_.num_components : 0};
    if (!header.inks) jpeg_.out_color_space = JCS_EXT_RGBA;
    jpeg_start_decompress(&jpeg_);
    row_.resize(std::size_t{4} * jpeg_.output_width);
  }

  void read_row(int y, std::span<StoredPixel> row) override {
    JSAMPROW first = row_.data();
    jpeg_read_scanlines(&jpeg_, &first, 1);
    // Adobe's programs store each ink inverted.
    if (header.inks && jpeg_.saw_Adobe_marker != FALSE)
      std::ranges::transform(row_, first, [](JSAMPLE level) { return static_cast<JSAMPLE>(255 - level); });
    widen(first, row);
    if (y + 1 == header.size.height && jpeg_.lost_pixels)
      warnings.emplace_back("is damaged or cut short, so part of it is wrong; copy or save it again");
  }

 private:
  static constexpr int exif_marker = JPEG_APP0 + 1;
  static constexpr int profile_marker = JPEG_APP0 + 2;

  [[nodiscard]] std::string_view exif() const {
    for (jpeg_saved_marker_ptr marker = jpeg_.marker_list; marker != nullptr; marker = marker->next) {
      const std::string_view data(reinterpret_cast<const char*>(marker->data), marker->data_length);
      if (marker->marker == exif_marker && data.starts_with("Exif")) return data;
    }
    return {};
  }

  std::string profile() {
    JOCTET* data = nullptr;
    unsigned length = 0;
    if (jpeg_read_icc_profile(&jpeg_, &data, &length) == FALSE) return "";
    const std::unique_ptr<JOCTET, void (*)(void*)> owner(data, std::free);
    return {reinterpret_cast<const char*>(data), length};
  }

  JpegHandles jpeg_;
  std::vector<JSAMPLE> row_;
};

}  // namespace

std::unique_ptr<ImageDecoder> jpeg_decoder(std::string_view bytes) { return std::make_unique<JpegDecoder>(bytes); }

}  // namespace mandelreel
