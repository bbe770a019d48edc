#include <webp/decode.h>
#include <webp/mux.h>

#include "io/image_file/image_decoder.h"

namespace mandelreel {
namespace {

class WebpDecoder final : public ImageDecoder {
 public:
  explicit WebpDecoder(std::string_view bytes) {
    const WebPData whole{reinterpret_cast<const std::uint8_t*>(bytes.data()), bytes.size()};
    const std::unique_ptr<WebPMux, decltype(&WebPMuxDelete)> file(WebPMuxCreate(&whole, 0), WebPMuxDelete);
    Size canvas;
    WebPMuxFrameInfo frame{};
    const std::unique_ptr<WebPData, void (*)(WebPData*)> owner(&frame.bitstream, WebPDataClear);
    if (!file || WebPMuxGetCanvasSize(file.get(), &canvas.width, &canvas.height) != WEBP_MUX_OK ||
        WebPMuxGetFrame(file.get(), 1, &frame) != WEBP_MUX_OK)
      throw ValueError("its chunks are damaged");
    const auto chunk = [&](const char* type) {
      WebPData data{};
      WebPMuxGetChunk(file.get(), type, &data);
      return std::string_view(reinterpret_cast<const char*>(data.bytes), data.size);
    };
    // A lossless one is decoded into four bytes a pixel of the library's own first.
    header = {.size = checked_image_size(canvas.width, canvas.height),
              .space = {.icc_profile = std::string(chunk("ICCP"))},
              .orientation = exif_orientation(chunk("EXIF")),
              .decoder_bytes_per_pixel = 8};
    // An animation's first frame may cover only part of its canvas.
    pixels_.resize(stride() * canvas.height);
    const std::size_t corner = stride() * frame.y_offset + std::size_t{4} * frame.x_offset;
    if (corner >= pixels_.size() || WebPDecodeRGBAInto(frame.bitstream.bytes, frame.bitstream.size, &pixels_[corner],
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
