#include "io/video/video_writer.h"

extern "C" {
#include <libavutil/hwcontext.h>
#include <libavutil/pixdesc.h>
}

#include <fmt/format.h>

#include <cstdlib>
#include <utility>

#include "base/platform/programs.h"
#include "io/image/chroma_siting.h"
#include "io/video/converter.h"
#include "io/video/encoder_options.h"
#include "io/video/stream_metadata.h"

namespace mandelreel {

namespace {

av::Frame frame_around(std::shared_ptr<const Raster> pixels, AVPixelFormat format) {
  using Holder = std::shared_ptr<const Raster>;
  av::Frame frame(av_frame_alloc());
  frame->width = pixels->size().width;
  frame->height = pixels->size().height;
  frame->format = format;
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

using Shared = std::unique_ptr<AVBufferRef, av::Freeing<av_buffer_unref>>;

/// If the encoder takes only frames on a device, opens the machine's first such device, and gives it a pool of them.
void use_device(AVCodecContext& codec) {
  const AVCodecHWConfig* config = avcodec_get_hw_config(codec.codec, 0);
  if (config == nullptr ||
      (config->device_type != AV_HWDEVICE_TYPE_VAAPI && config->device_type != AV_HWDEVICE_TYPE_VULKAN))
    return;
  const std::string action =
      fmt::format("open a {} device for {}", av_hwdevice_get_type_name(config->device_type), codec.codec->name);
  AVBufferRef* opened = nullptr;
  av::check(av_hwdevice_ctx_create(&opened, config->device_type, nullptr, nullptr, 0), action);
  const Shared device(opened);
  codec.hw_frames_ctx = av_hwframe_ctx_alloc(device.get());
  if (codec.hw_frames_ctx == nullptr) throw std::bad_alloc();
  auto& pool = *reinterpret_cast<AVHWFramesContext*>(codec.hw_frames_ctx->data);
  pool.sw_format = std::exchange(codec.pix_fmt, config->pix_fmt);
  pool.format = config->pix_fmt;
  pool.width = codec.width;
  pool.height = codec.height;
  av::check(av_hwframe_ctx_init(codec.hw_frames_ctx), action);
}

av::Frame on_device(const AVFrame& frame, AVBufferRef* pool) {
  av::Frame sent(av_frame_alloc());
  av::check(av_hwframe_get_buffer(pool, sent.get(), 0), "make room for a frame on the device");
  av::check(av_hwframe_transfer_data(sent.get(), &frame, 0), "send a frame to the device");
  return sent;
}

}  // namespace

struct VideoWriter::State {
  av::Output output;
  AVPixelFormat taken;
  Hdr hdr;
  TransferTag transfer;
  av::Codec codec{};
  Converter converter{};
  std::vector<std::string> unknown_options{};
  std::int64_t frames = 0;
};

VideoWriter::VideoWriter(const PendingFile& file, const VideoFormat& format, int threads)
    : state_(new State{av::Output(file.path(), muxer_of(format.encoding.container), file.target()),
                       av_get_pix_fmt(format.encoding.pixel_format.c_str()), format.encoding.hdr,
                       format.encoding.transfer}) {
  const auto& [encoding, size, fps] = format;
  // SVT-AV1 prints a banner, and has no other switch for it.
  if (encoding.encoder == "libsvtav1") set_default_variable("SVT_LOG", "1");
  state_->codec = state_->output.new_encoder(encoding.encoder);
  AVCodecContext& codec = *state_->codec;
  codec.width = size.width;
  codec.height = size.height;
  codec.sample_aspect_ratio = {1, 1};
  codec.framerate = {fps.frames, fps.seconds};
  codec.time_base = av_inv_q(codec.framerate);
  codec.pix_fmt = state_->taken;
  codec.thread_count = threads;
  tag_colours(codec, codec.colorspace, codec.pix_fmt, encoding.hdr, encoding.transfer);
  if (av_pix_fmt_desc_get(codec.pix_fmt)->log2_chroma_w > 0)
    codec.chroma_sample_location =
        has_centred_chroma(codec.codec_id, codec.pix_fmt) ? AVCHROMA_LOC_CENTER : AVCHROMA_LOC_LEFT;
  // Without this flag software encoders ignore the option. To a hardware encoder the flag would mean another unit.
  if (encoding.options.contains("global_quality") &&
      (codec.codec->capabilities & (AV_CODEC_CAP_HARDWARE | AV_CODEC_CAP_HYBRID)) == 0)
    codec.flags |= AV_CODEC_FLAG_QSCALE;
  use_device(codec);
  state_->unknown_options = av::open_codec(codec, library_options(encoding, size, threads));
  AVStream& stream = state_->output.add(codec);
  stream.avg_frame_rate = codec.framerate;
  describe_stream(encoding, stream);
  state_->output.start();
}

VideoWriter::~VideoWriter() = default;

const std::vector<std::string>& VideoWriter::unknown_options() const { return state_->unknown_options; }

void VideoWriter::write(std::shared_ptr<const Raster> pixels) {
  const AVPixelFormat format = av_get_pix_fmt(name_of(pixels->format()).c_str());
  if (state_->codec->chroma_sample_location == AVCHROMA_LOC_LEFT && layout_of(pixels->format()).chroma_x > 0)
    pixels = std::make_shared<const Raster>(with_left_chroma(*pixels));
  write(*frame_around(std::move(pixels), format));
}

void VideoWriter::write(const AVFrame& decoded) {
  av::Frame frame = decoded.format == state_->taken ? av::Frame(av_frame_clone(&decoded))
                                                    : state_->converter.to_frame(decoded, state_->taken);
  if (!frame) throw std::bad_alloc();
  if (AVBufferRef* pool = state_->codec->hw_frames_ctx) frame = on_device(*frame, pool);
  tag_colours(*frame, frame->colorspace, state_->taken, state_->hdr, state_->transfer);
  frame->quality = state_->codec->global_quality;
  frame->pts = state_->frames++;
  state_->output.encode(*state_->codec, frame.get());
}

void VideoWriter::finish() {
  state_->output.encode(*state_->codec, nullptr);
  state_->output.finish();
}

}  // namespace mandelreel
