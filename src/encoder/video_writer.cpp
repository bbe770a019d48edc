#include "encoder/video_writer.h"

extern "C" {
#include <libavutil/pixdesc.h>
}

#include <cstdlib>

#include "encoder/converter.h"

namespace mandelreel {

namespace {

av::Frame frame_around(std::shared_ptr<const Raster> pixels, AVPixelFormat format) {
  using Holder = std::shared_ptr<const Raster>;
  av::Frame frame(av_frame_alloc());
  frame->width = pixels->size().width;
  frame->height = pixels->size().height;
  frame->format = format;
  tag_colours(*frame, frame->colorspace, format);
  for (int i = 0; i < layout_of(pixels->format()).planes; ++i) {
    frame->data[i] = const_cast<std::uint8_t*>(pixels->plane(i));
    frame->linesize[i] = static_cast<int>(pixels->stride(i));
  }
  auto holder = std::make_unique<Holder>(std::move(pixels));
  const auto let_go = [](void* held, std::uint8_t*) { delete static_cast<Holder*>(held); };
  frame->buf[0] = av_buffer_create(frame->data[0], (*holder)->bytes(), let_go, holder.get(), AV_BUFFER_FLAG_READONLY);
  if (frame->buf[0] == nullptr) throw std::bad_alloc();
  static_cast<void>(holder.release());
  return frame;
}

}  // namespace

struct VideoWriter::State {
  av::Output output;
  av::Codec codec{};
  std::int64_t frames = 0;
};

VideoWriter::VideoWriter(const PendingFile& file, const VideoFormat& format, int threads)
    : state_(new State{av::Output(file.path(), muxer_of(format.encoding.container), file.target())}) {
  const auto& [encoding, size, fps] = format;
  // SVT-AV1 prints a banner, and has no other switch for it.
  if (encoding.encoder == "libsvtav1") setenv("SVT_LOG", "1", 0);
  state_->codec = state_->output.new_encoder(encoding.encoder);
  AVCodecContext& codec = *state_->codec;
  codec.width = size.width;
  codec.height = size.height;
  codec.sample_aspect_ratio = {1, 1};
  codec.framerate = {fps.frames, fps.seconds};
  codec.time_base = av_inv_q(codec.framerate);
  codec.pix_fmt = av_get_pix_fmt(encoding.pixel_format.c_str());
  codec.thread_count = threads;
  tag_colours(codec, codec.colorspace, codec.pix_fmt);
  av::Options options = encoding.options;
  // Slices, which version 3 of FFV1 adds, need a picture that can be cut.
  if (encoding.encoder == "ffv1" && size.short_side() < 16) options["level"] = "1";
  av::open_codec(codec, options);
  state_->output.add(codec).avg_frame_rate = codec.framerate;
  state_->output.start();
}

VideoWriter::~VideoWriter() = default;

void VideoWriter::write(std::shared_ptr<const Raster> pixels) {
  const av::Frame frame = frame_around(std::move(pixels), state_->codec->pix_fmt);
  frame->pts = state_->frames++;
  state_->output.encode(*state_->codec, frame.get());
}

void VideoWriter::finish() {
  state_->output.encode(*state_->codec, nullptr);
  state_->output.finish();
}

}  // namespace mandelreel
