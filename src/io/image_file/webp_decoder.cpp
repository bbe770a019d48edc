#include <webp/decode.h>
#include <webp/demux.h>

#include "io/image_file/image_decoder.h"

namespace mandelreel {
namespace {

class WebpDecoder final : public ImageDecoder {
 public:
  explicit WebpDecoder(std::string_view bytes) {
    const WebPData whole{reinterpret_cast<const std::uint8_t*>(bytes.data()), bytes.size()};
    // The demuxer's iterators only point into the bytes, and need no release.
    const std::unique_ptr<WebPDemuxer, decltype(&WebPDemuxDelete)> file(WebPDemux(&whole), WebPDemuxDelete);
    WebPIterator frame{};
    if (!file || WebPDemuxGetFrame(file.get(), 1, &frame) == 0) throw ValueError("its chunks are damaged");
    const auto chunk = [&](const char* type) {
      WebPChunkIterator found{};
      WebPDemuxGetChunk(file.get(), type, 1, &found);
      return std::string_view(reinterpret_cast<const char*>(found.chunk.bytes), found.chunk.size);
    };
    // libwebp first decodes a lossless picture into its own buffer, which takes four more bytes a pixel.
    header = {.size = checked_image_size(WebPDemuxGetI(file.get(), WEBP_FF_CANVAS_WIDTH),
                                         WebPDemuxGetI(file.get(), WEBP_FF_CANVAS_HEIGHT)),
              .space = {.icc_profile = std::string(chunk("ICCP"))},
              .orientation = exif_orientation(chunk("EXIF")),
              .decoder_bytes_per_pixel = 8};
    // An animation's first frame may cover only part of its canvas.
    pixels_.resize(stride() * header.size.height);
    const std::size_t corner = stride() * frame.y_offset + std::size_t{4} * frame.x_offset;
    if (corner >= pixels_.size() || WebPDecodeRGBAInto(frame.fragment.bytes, frame.fragment.size, &pixels_[corner],
                                                       pixels_.size() - corner, static_cast<int>(stride())) == nullptr)
      throw ValueError("its pixels are damaged");
  }

  void read_row(int y, std::span<StoredPixel> row) override { widen(&pixels_[stride() * y], row); }

 private:
  [[nodiscard]] std::size_t stride() const { return std::size_t{4} * header.size.width; }

  std::vector<std::uint8_t> pixels_;
};

}  // namespace

std::unique_ptr<ImageDecoder> webp_decoder(std::string_view bytes) { return std::make_unique<WebpDecoder>(bytes); }

}  // namespace mandelreel
