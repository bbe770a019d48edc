#include "jobs/checkpoint/pipe_store.h"

#include <fmt/format.h>

#include "io/image/chroma_siting.h"

namespace mandelreel {

PipeStore::PipeStore(const Video& video, PixelFormat format, int queued_frames, ByteSink sink)
    : sink_(std::move(sink)), queues_(1, queued_frames) {
  sink_(fmt::format("YUV4MPEG2 W{} H{} F{}:{} Ip A1:1 {} XCOLORRANGE=LIMITED\n", video.size.width, video.size.height,
                    video.fps.frames, video.fps.seconds,
                    format == PixelFormat::yuv420 ? "C420jpeg XYSCSS=420JPEG" : "C420p10 XYSCSS=420P10"));
}

void PipeStore::write(std::int64_t /*frame*/, Raster pixels) {
  // Y4M can say that chroma is centred only in 8 bits.
  if (pixels.format() != PixelFormat::yuv420) pixels = with_left_chroma(pixels);
  queues_.push(0, [this, held = std::make_shared<const Raster>(std::move(pixels))] {
    const PixelLayout layout = layout_of(held->format());
    std::string bytes = "FRAME\n";
    bytes.reserve(held->bytes());
    for (int plane = 0; plane < layout.planes; ++plane) {
      const int halvings = plane > 0 ? 1 : 0;
      for (int y = 0; y < held->size().height >> halvings; ++y)
        bytes.append(reinterpret_cast<const char*>(held->plane(plane) + y * held->stride(plane)),
                     (held->size().width >> halvings) * layout.bytes);
    }
    sink_(bytes);
  });
}

}  // namespace mandelreel
