#include "media/video_writer.h"

extern "C" {
#include <libavutil/pixdesc.h>
}

#include <cstdlib>

#include "media/converter.h"

namespace mandelreel {

struct VideoWriter::State {
  av::Output output;
  av::Codec codec{};
  Converter converter{};
  std::int64_t frames = 0;
};

VideoWriter::VideoWriter(const PendingFile& file, const Encoding& encoding, Size size, FrameRate fps, int threads)
    : state_(new State{av::Output(file.path(), muxer_of(encoding.container), file.target())}) {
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

void VideoWriter::write(const Picture& picture) {
  const av::Frame frame = state_->converter.to_frame(picture, state_->codec->pix_fmt);
  frame->pts = state_->frames++;
  state_->output.encode(*state_->codec, frame.get());
}

void VideoWriter::finish() {
  state_->output.encode(*state_->codec, nullptr);
  state_->output.finish();
}

}  // namespace mandelreel
