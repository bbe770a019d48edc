#include "io/video/webp_mux.h"

#include <webp/mux.h>

#include <algorithm>
#include <fstream>

#include "base/errors.h"
#include "io/import/embedded.h"

namespace mandelreel {

namespace {

/// Bytes that libwebp has allocated.
struct OwnedWebpData {
  WebPData& data;
  ~OwnedWebpData() { WebPDataClear(&data); }
};

void check_mux(WebPMuxError status) {
  if (status != WEBP_MUX_OK) throw WorkError("cannot finish the WebP; try a smaller --size, or a shorter scene");
}

WebPData webp_data(std::string_view bytes) {
  return {reinterpret_cast<const std::uint8_t*>(bytes.data()), bytes.size()};
}

void set_length(WebPMux* mux, std::int64_t milliseconds) {
  constexpr std::int64_t longest_frame = 0xffffff;
  int frames = 0;
  check_mux(WebPMuxNumChunks(mux, WEBP_CHUNK_ANMF, &frames));
  for (int number = 1; number <= frames; ++number) {
    WebPMuxFrameInfo frame{};
    const OwnedWebpData owned{frame.bitstream};
    check_mux(WebPMuxGetFrame(mux, number, &frame));
    milliseconds -= frame.duration;
    if (number < frames) continue;
    frame.duration = static_cast<int>(std::clamp<std::int64_t>(frame.duration + milliseconds, 1, longest_frame));
    check_mux(WebPMuxDeleteFrame(mux, number));
    check_mux(WebPMuxPushFrame(mux, &frame, 1));
  }
}

}  // namespace

void finish_webp(const PendingFile& file, std::int64_t milliseconds, std::string_view text) {
  const std::string bytes = read_file(file.path(), SIZE_MAX);
  const WebPData encoded = webp_data(bytes);
  const std::unique_ptr<WebPMux, decltype(&WebPMuxDelete)> mux(WebPMuxCreate(&encoded, 0), WebPMuxDelete);
  if (!mux) check_mux(WEBP_MUX_BAD_DATA);
  set_length(mux.get(), milliseconds);
  if (const WebPData carried = webp_data(text); !text.empty())
    check_mux(WebPMuxSetChunk(mux.get(), webp_text_chunk, &carried, 0));
  WebPData whole{};
  const OwnedWebpData owned{whole};
  check_mux(WebPMuxAssemble(mux.get(), &whole));
  std::ofstream out(file.path(), std::ios::binary);
  if (!out.write(reinterpret_cast<const char*>(whole.bytes), static_cast<std::streamsize>(whole.size)).flush())
    throw_write_error(file.target());
}

}  // namespace mandelreel
