#include "io/video/video_writer.h"

extern "C" {
#include <libavutil/hwcontext.h>
#include <libavutil/pixdesc.h>
}

#include <fmt/format.h>

#include <cstdlib>
#include <utility>

#include "base/text.h"
#include "io/video/converter.h"
#include "io/video/stream_metadata.h"

namespace mandelreel {

namespace {

/// What the library must be told to do as the options say. None of this is part of a render's fingerprint.
av::Options library_options(const VideoFormat& format, int threads) {
  const std::string& library = format.encoding.encoder;
  av::Options options = format.encoding.options;
  // Slices, which version 3 of FFV1 adds, need a picture that can be cut.
  if (library == "ffv1" && format.size.short_side() < 16) options["level"] = "1";
  // FFmpeg's thread count is how many frames x265 works on at once. Its pool would still take every core.
  if (library == "libx265")
    options["x265-params"] +=
        ":pools=" + std::to_string(threads) + ":frame-threads=0" + x265_light_parameters(format.encoding);
  if (library == "libsvtav1") {
    // The wrapper reads 0 as unset, and 1 is the library's best.
    if (options["crf"] == "0") options["crf"] = "1";
    // It ignores FFmpeg's thread count.
    std::string& own = options["svtav1-params"];
    own += (own.empty() ? "lp=" : ":lp=") + std::to_string(threads);
  }
  return options;
}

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
  av::Codec codec{};
  Converter converter{};
  std::vector<std::string> unknown_options{};
  std::int64_t frames = 0;
};

VideoWriter::VideoWriter(const PendingFile& file, const VideoFormat& format, int threads)
    : VideoWriter(file.path(), file.target(), format, threads) {}

VideoWriter::VideoWriter(const Path& path, const Path& shown, const VideoFormat& format, int threads)
    : state_(new State{av::Output(path, muxer_of(format.encoding.container), shown),
                       av_get_pix_fmt(format.encoding.pixel_format.c_str()), format.encoding.hdr}) {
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
  codec.pix_fmt = state_->taken;
  codec.thread_count = threads;
  tag_colours(codec, codec.colorspace, codec.pix_fmt, encoding.hdr);
  use_device(codec);
  state_->unknown_options = av::open_codec(codec, library_options(format, threads));
  AVStream& stream = state_->output.add(codec);
  stream.avg_frame_rate = codec.framerate;
  describe_stream(encoding, stream);
  state_->output.start();
}

void VideoWriter::check_settings(const VideoFormat& format, const Path& shown) {
  const Encoding& encoding = format.encoding;
  try {
    VideoWriter writer("/dev/null", shown, format, 1);
    if (const auto& unknown = writer.state_->unknown_options; !unknown.empty())
      throw InputError(fmt::format("{0} has no option {1}; 'ffmpeg -h encoder={0}' lists those that it has",
                                   encoding.encoder, quoted_text(unknown.front())));
    writer.finish();
  } catch (const WorkError& error) {
    throw InputError(
        fmt::format("{}; check that this machine has any device that {} needs, that the options' values are its own, "
                    "and that it goes in a {} file, as nearly all go in .mkv",
                    error.what(), encoding.encoder, extension_of(shown)));
  }
}

VideoWriter::~VideoWriter() = default;

void VideoWriter::write(std::shared_ptr<const Raster> pixels) {
  const AVPixelFormat format = av_get_pix_fmt(name_of(pixels->format()).c_str());
  write(*frame_around(std::move(pixels), format));
}

void VideoWriter::write(const AVFrame& decoded) {
  av::Frame frame = decoded.format == state_->taken ? av::Frame(av_frame_clone(&decoded))
                                                    : state_->converter.to_frame(decoded, state_->taken);
  if (!frame) throw std::bad_alloc();
  if (AVBufferRef* pool = state_->codec->hw_frames_ctx) frame = on_device(*frame, pool);
  tag_colours(*frame, frame->colorspace, state_->taken, state_->hdr);
  frame->pts = state_->frames++;
  state_->output.encode(*state_->codec, frame.get());
}

void VideoWriter::finish() {
  state_->output.encode(*state_->codec, nullptr);
  state_->output.finish();
}

}  // namespace mandelreel
