#include "io/video/encoder_timing.h"

#include "base/stopwatch.h"
#include "io/ffmpeg/av.h"

namespace mandelreel {
namespace {

constexpr int trial_side = 256;
constexpr int trial_frames = 16;
constexpr double usual_seconds = 25e-9;

/// Ripples that get finer away from the middle, zoomed a little more in each frame.
av::Frame trial_frame(int number) {
  av::Frame frame = av::picture_frame(trial_side, trial_side, AV_PIX_FMT_YUV420P);
  for (int plane = 0; plane < 3; ++plane) {
    const int side = plane == 0 ? trial_side : trial_side / 2;
    for (int y = 0; y < side; ++y) {
      for (int x = 0; x < side; ++x) {
        const int ring = ((x - side / 2) * (x - side / 2) + (y - side / 2) * (y - side / 2)) * (64 - number) / 256;
        frame->data[plane][y * frame->linesize[plane] + x] = static_cast<std::uint8_t>(96 + std::abs(ring % 128 - 64));
      }
    }
  }
  frame->pts = number;
  return frame;
}

}  // namespace

double time_encoder() {
  av::silence();
  const AVCodec* x264 = avcodec_find_encoder_by_name("libx264");
  if (x264 == nullptr) return usual_seconds;
  const av::Codec codec(avcodec_alloc_context3(x264));
  codec->width = codec->height = trial_side;
  codec->pix_fmt = AV_PIX_FMT_YUV420P;
  codec->time_base = {1, 30};
  codec->thread_count = 1;
  av::open_codec(*codec, {{"preset", "veryfast"}, {"crf", "19"}});
  const av::Packet packet(av_packet_alloc());
  double seconds = 0;
  for (int number = 0; number <= trial_frames; ++number) {
    const av::Frame frame = number < trial_frames ? trial_frame(number) : nullptr;
    const double start = thread_seconds();
    av::check(avcodec_send_frame(codec.get(), frame.get()), "try the encoder");
    while (avcodec_receive_packet(codec.get(), packet.get()) == 0) {
    }
    seconds += thread_seconds() - start;
  }
  return seconds / (trial_frames * trial_side * trial_side);
}

}  // namespace mandelreel
