#include "encoder/video_writer.h"

extern "C" {
#include <libavutil/pixdesc.h>
}

#include <cstdlib>

#include "encoder/converter.h"

namespace mandelreel {

namespace {

/// What the library must be told to do as the options say. None of this is part of a render's fingerprint.
av::Options library_options(const VideoFormat& format, int threads) {
  const std::string& library = format.encoding.encoder;
  av::Options options = format.encoding.options;
  // Slices, which version 3 of FFV1 adds, need a picture that can be cut.
  if (library == "ffv1" && format.size.short_side() < 16) options["level"] = "1";
  // FFmpeg's thread count is how many frames x265 works on at once. Its pool would still take every core.
  if (library == "libx265") options["x265-params"] += ":pools=" + std::to_string(threads) + ":frame-threads=0";
  if (library == "libsvtav1") {
    // The wrapper reads 0 as unset, and 1 is the library's best.
    if (options["crf"] == "0") options["crf"] = "1";
    // It ignores FFmpeg's thread count.
    options["svtav1-params"] = "lp=" + std::to_string(threads);
  }
  return options;
}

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
  av::open_codec(codec, library_options(format, threads));
  state_->output.add(codec).avg_frame_rate = codec.framerate;
  state_->output.start();
}

VideoWriter::~VideoWriter() = default;

void VideoWriter::write(std::shared_ptr<const Raster> pixels) {
  write(*frame_around(std::move(pixels), state_->codec->pix_fmt));
}

void VideoWriter::write(const AVFrame& decoded) {
  const av::Frame frame(av_frame_clone(&decoded));
  if (!frame) throw std::bad_alloc();
  frame->pts = state_->frames++;
  state_->output.encode(*state_->codec, frame.get());
}

void VideoWriter::finish() {
  state_->output.encode(*state_->codec, nullptr);
  state_->output.finish();
}

}  // namespace mandelreel
