#include <array>
#include <cstdio>

#include "base/errors.h"
#include "io/image/jpeg.h"
#include "io/image/still_writer.h"

// jpeglib.h needs <cstdio> first.
#include <jpeglib.h>

namespace mandelreel {
namespace {

constexpr int jpeg_quality = 94;

struct Compressor : jpeg_compress_struct {
  jpeg_error_mgr errors{};

  Compressor() : jpeg_compress_struct() {
    err = jpeg_std_error(&errors);
    errors.error_exit = [](j_common_ptr self) {
      std::array<char, JMSG_LENGTH_MAX> why{};
      self->err->format_message(self, why.data());
      throw WorkError(std::string("cannot encode the JPEG: ") + why.data());
    };
    jpeg_CreateCompress(this, JPEG_LIB_VERSION, sizeof(jpeg_compress_struct));
  }
  Compressor(const Compressor&) = delete;
  Compressor& operator=(const Compressor&) = delete;
  ~Compressor() { jpeg_destroy_compress(this); }
};

struct Destination : jpeg_destination_mgr {
  ByteSink sink;
  std::array<JOCTET, 65536> buffer{};

  explicit Destination(ByteSink to) : jpeg_destination_mgr(), sink(std::move(to)) {
    init_destination = [](j_compress_ptr jpeg) { of(jpeg).flush(0); };
    term_destination = [](j_compress_ptr jpeg) { of(jpeg).flush(of(jpeg).buffer.size() - of(jpeg).free_in_buffer); };
    empty_output_buffer = [](j_compress_ptr jpeg) -> boolean {
      of(jpeg).flush(of(jpeg).buffer.size());
      return TRUE;
    };
  }

  static Destination& of(j_compress_ptr jpeg) { return *static_cast<Destination*>(jpeg->dest); }

  void flush(std::size_t length) {
    sink({reinterpret_cast<const char*>(buffer.data()), length});
    next_output_byte = buffer.data();
    free_in_buffer = buffer.size();
  }
};

/// A libjpeg decompressor over only the start of a file, which is enough for the header.
struct Decompressor : jpeg_decompress_struct {
  jpeg_error_mgr errors{};
  std::string start;

  explicit Decompressor(std::istream& file) : jpeg_decompress_struct() {
    for (std::array<char, 65536> more{}; file && start.size() < max_input_bytes;)
      start.append(more.data(), static_cast<std::size_t>(file.read(more.data(), more.size()).gcount()));
    err = jpeg_std_error(&errors);
    errors.error_exit = [](j_common_ptr) { throw ValueError("this is not a whole JPEG; save it again"); };
    errors.output_message = [](j_common_ptr) {};
    jpeg_CreateDecompress(this, JPEG_LIB_VERSION, sizeof(jpeg_decompress_struct));
    jpeg_mem_src(this, reinterpret_cast<const JOCTET*>(start.data()), static_cast<unsigned long>(start.size()));
  }
  Decompressor(const Decompressor&) = delete;
  Decompressor& operator=(const Decompressor&) = delete;
  ~Decompressor() { jpeg_destroy_decompress(this); }
};

class JpegWriter final : public StillWriter {
 public:
  JpegWriter(const StillFormat& format, ByteSink sink) : destination_(std::move(sink)) {
    jpeg_.dest = &destination_;
    jpeg_.image_width = static_cast<JDIMENSION>(format.size.width);
    jpeg_.image_height = static_cast<JDIMENSION>(format.size.height);
    jpeg_.input_components = 4;
    jpeg_.in_color_space = JCS_EXT_RGBX;
    jpeg_set_defaults(&jpeg_);
    jpeg_set_quality(&jpeg_, jpeg_quality, TRUE);
    if (format.grey) jpeg_set_colorspace(&jpeg_, JCS_GRAYSCALE);
    // Full-resolution colour: filaments are often one pixel wide.
    jpeg_.comp_info[0].h_samp_factor = jpeg_.comp_info[0].v_samp_factor = 1;
    jpeg_start_compress(&jpeg_, TRUE);
    constexpr std::size_t longest_segment = 65533;
    for (std::size_t at = 0; at < format.view.size(); at += longest_segment) {
      jpeg_write_marker(&jpeg_, JPEG_COM, reinterpret_cast<const JOCTET*>(&format.view[at]),
                        static_cast<unsigned>(std::min(longest_segment, format.view.size() - at)));
    }
  }

  void write(const Picture& strip) override {
    for (int y = strip.top; y < strip.top + strip.size.height; ++y) {
      auto* row = const_cast<JSAMPROW>(strip.pixel(0, y));
      jpeg_write_scanlines(&jpeg_, &row, 1);
    }
    if (jpeg_.next_scanline == jpeg_.image_height) jpeg_finish_compress(&jpeg_);
  }

 private:
  Destination destination_;
  Compressor jpeg_;
};

}  // namespace

std::unique_ptr<StillWriter> jpeg_writer(const StillFormat& format, ByteSink sink) {
  return std::make_unique<JpegWriter>(format, std::move(sink));
}

std::string jpeg_comments(std::istream& file) {
  Decompressor jpeg(file);
  try {
    jpeg_save_markers(&jpeg, JPEG_COM, 0xffff);
    jpeg_read_header(&jpeg, TRUE);
  } catch (const ValueError&) {
    // The comments so far still count.
  }
  std::string text;
  for (jpeg_saved_marker_ptr marker = jpeg.marker_list; marker != nullptr; marker = marker->next)
    text.append(reinterpret_cast<const char*>(marker->data), marker->data_length);
  return text;
}

}  // namespace mandelreel
