#include "encoder/soundtrack.h"

extern "C" {
#include <libavutil/opt.h>
#include <libswresample/swresample.h>
}

#include <fmt/core.h>

#include <deque>

#include "encoder/av.h"

namespace mandelreel {
namespace {

constexpr int sample_rate = 48000;
/// Long enough that a cut neither clicks nor jars.
constexpr Fade least_fade{0.005, 0.25};

struct Stereo {
  float left = 0;
  float right = 0;
};

AVChannelLayout stereo_layout() {
  AVChannelLayout layout{};
  av_channel_layout_default(&layout, 2);
  return layout;
}

/// Any sound file as stereo at `sample_rate`.
class SoundReader {
 public:
  explicit SoundReader(const Path& path) : decoder_(path, AVMEDIA_TYPE_AUDIO) {
    // Scales a mix of many channels so that it cannot clip, which for floats is not the default.
    av_opt_set_double(resampler_.get(), "rematrix_maxval", 1, 0);
  }

  /// Nothing once the file has ended.
  std::optional<Stereo> next() {
    while (ready_.empty() && !ended_) refill();
    if (ready_.empty()) return std::nullopt;
    const Stereo sample = ready_.front();
    ready_.pop_front();
    return sample;
  }

  void skip(double seconds) {
    for (std::int64_t i = std::llround(seconds * sample_rate); i > 0 && next(); --i) {
    }
  }

 private:
  void refill() {
    const AVFrame* decoded = decoder_.next();
    ended_ = decoded == nullptr;
    if (ended_ && swr_is_initialized(resampler_.get()) == 0) return;
    const av::Frame in(ended_ ? nullptr : av_frame_clone(decoded));
    if (in && in->ch_layout.order == AV_CHANNEL_ORDER_UNSPEC)
      av_channel_layout_default(&in->ch_layout, in->ch_layout.nb_channels);
    const av::Frame out(av_frame_alloc());
    out->format = AV_SAMPLE_FMT_FLT;
    out->sample_rate = sample_rate;
    // The mixer would give each side half of a lone channel's power, where players give both all of it.
    if (in) mono_ = in->ch_layout.nb_channels == 1;
    if (in && mono_) av_channel_layout_default(&in->ch_layout, 1);
    av_channel_layout_default(&out->ch_layout, mono_ ? 1 : 2);
    int status = swr_convert_frame(resampler_.get(), out.get(), in.get());
    if (status == AVERROR_INPUT_CHANGED || status == (AVERROR_INPUT_CHANGED | AVERROR_OUTPUT_CHANGED)) {
      swr_close(resampler_.get());
      status = swr_convert_frame(resampler_.get(), out.get(), in.get());
    }
    av::check(status, "convert the soundtrack");
    const auto* sample = reinterpret_cast<const float*>(out->data[0]);
    for (int i = 0; i < out->nb_samples; ++i, sample += mono_ ? 1 : 2)
      ready_.push_back({sample[0], sample[mono_ ? 0 : 1]});
  }

  av::Decoder decoder_;
  std::unique_ptr<SwrContext, av::Freeing<swr_free>> resampler_{swr_alloc()};
  std::deque<Stereo> ready_;
  bool mono_ = false;
  bool ended_ = false;
};

av::Codec open_encoder(const av::Output& output, Container container) {
  av::Codec codec = output.new_encoder(audio_encoder_for(container));
  codec->sample_fmt = codec->codec_id == AV_CODEC_ID_AAC ? AV_SAMPLE_FMT_FLTP : AV_SAMPLE_FMT_S16;
  codec->sample_rate = sample_rate;
  codec->time_base = {1, sample_rate};
  codec->ch_layout = stereo_layout();
  codec->bit_rate = 256'000;
  av::open_codec(*codec, {});
  return codec;
}

void put(AVFrame& frame, int i, Stereo sample, double gain) {
  const std::array<double, 2> channels{std::clamp(sample.left * gain, -1.0, 1.0),
                                       std::clamp(sample.right * gain, -1.0, 1.0)};
  for (int c = 0; c < 2; ++c) {
    if (frame.format == AV_SAMPLE_FMT_FLTP) {
      reinterpret_cast<float*>(frame.data[c])[i] = static_cast<float>(channels[c]);
    } else {
      reinterpret_cast<std::int16_t*>(frame.data[0])[2 * i + c] =
          static_cast<std::int16_t>(std::lround(channels[c] * 32767));
    }
  }
}

}  // namespace

void check_soundtrack(const Soundtrack& soundtrack) {
  try {
    SoundReader reader(soundtrack.file);
    reader.skip(soundtrack.start);
    if (!reader.next())
      throw InputError(soundtrack.place,
                       fmt::format("the soundtrack ends before {:g} s; choose an earlier start", soundtrack.start));
  } catch (const WorkError& error) {
    throw InputError(soundtrack.place, fmt::format("{}; name a sound file that FFmpeg can read", error.what()));
  }
}

void encode_soundtrack(const SoundCut& cut, double from, double to, Container container, const PendingFile& file,
                       Cancel cancel) {
  av::Output output(file.path(), muxer_of(container), file.target());
  const av::Codec codec = open_encoder(output, container);
  output.add(*codec);
  output.start();
  SoundReader reader(cut.file);
  reader.skip(cut.start + from);
  const Fade fade{std::max(cut.fade.in, least_fade.in),
                  std::max(cut.fade.out, std::min(least_fade.out, cut.length / 4))};
  const std::int64_t total = std::llround((to - from) * sample_rate);
  for (std::int64_t done = 0; done < total;) {
    cancel.check();
    const av::Frame frame(av_frame_alloc());
    frame->format = codec->sample_fmt;
    frame->ch_layout = stereo_layout();
    frame->sample_rate = sample_rate;
    frame->nb_samples =
        static_cast<int>(std::min<std::int64_t>(codec->frame_size > 0 ? codec->frame_size : 1024, total - done));
    frame->pts = done;
    av::check(av_frame_get_buffer(frame.get(), 0), "make room for the sound");
    for (int i = 0; i < frame->nb_samples; ++i, ++done) {
      put(*frame, i, reader.next().value_or(Stereo{}),
          fade.gain(from + static_cast<double>(done) / sample_rate, cut.length));
    }
    output.encode(*codec, frame.get());
  }
  output.encode(*codec, nullptr);
  output.finish();
}

}  // namespace mandelreel
