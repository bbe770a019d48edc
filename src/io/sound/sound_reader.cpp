#include "io/sound/sound_reader.h"

extern "C" {
#include <libavutil/opt.h>
#include <libswresample/swresample.h>
}

#include <fmt/format.h>

#include <cmath>
#include <utility>

#include "base/errors.h"
#include "io/ffmpeg/av.h"
#include "io/sound/sound_decoder.h"

namespace mandelreel {

struct SoundReader::Handles {
  explicit Handles(const Path& path) : decoder(path) {}

  SoundDecoder decoder;
  std::unique_ptr<SwrContext, av::Freeing<swr_free>> resampler{swr_alloc()};
};

SoundReader::SoundReader(const Path& path, int sample_rate)
    : handles_(std::make_unique<Handles>(path)), sample_rate_(sample_rate) {
  // Scales a mix of many channels so that it cannot clip, which for floats is not the default.
  av_opt_set_double(handles_->resampler.get(), "rematrix_maxval", 1, 0);
}

SoundReader::~SoundReader() = default;

void SoundReader::skip(double seconds) {
  for (std::int64_t i = std::llround(seconds * sample_rate_); i > 0 && next(); --i) {
  }
}

void SoundReader::refill() {
  given_ += std::ssize(ready_);
  ready_.clear();
  read_ = 0;
  if (held_ == nullptr) {
    const auto [frame, seconds_lost] = handles_->decoder.next();
    held_ = frame;
    silence_left_ = std::llround(seconds_lost * sample_rate_);
    if (seconds_lost > 0) gaps_.push_back({static_cast<double>(given_) / sample_rate_, seconds_lost});
  }
  if (silence_left_ == 0) return convert(std::exchange(held_, nullptr));
  ready_.resize(static_cast<std::size_t>(std::min<std::int64_t>(silence_left_, sample_rate_)));
  silence_left_ -= std::ssize(ready_);
}

void SoundReader::convert(const AVFrame* decoded) {
  SwrContext* resampler = handles_->resampler.get();
  ended_ = decoded == nullptr;
  if (ended_ && swr_is_initialized(resampler) == 0) return;
  const av::Frame in(ended_ ? nullptr : av_frame_clone(decoded));
  if (in && in->ch_layout.order == AV_CHANNEL_ORDER_UNSPEC)
    av_channel_layout_default(&in->ch_layout, in->ch_layout.nb_channels);
  const av::Frame out(av_frame_alloc());
  out->format = AV_SAMPLE_FMT_FLT;
  out->sample_rate = sample_rate_;
  // The mixer would give each side half of a lone channel's power, where players give both all of it.
  if (in) mono_ = in->ch_layout.nb_channels == 1;
  if (in && mono_) av_channel_layout_default(&in->ch_layout, 1);
  av_channel_layout_default(&out->ch_layout, mono_ ? 1 : 2);
  int status = swr_convert_frame(resampler, out.get(), in.get());
  if (status == AVERROR_INPUT_CHANGED || status == (AVERROR_INPUT_CHANGED | AVERROR_OUTPUT_CHANGED)) {
    swr_close(resampler);
    status = swr_convert_frame(resampler, out.get(), in.get());
  }
  av::check(status, "convert the soundtrack");
  const auto finite = [](float value) { return std::abs(value) < 1e6F ? value : 0; };
  const auto* sample = reinterpret_cast<const float*>(out->data[0]);
  for (int i = 0; i < out->nb_samples; ++i, sample += mono_ ? 1 : 2)
    ready_.push_back({finite(sample[0]), finite(sample[mono_ ? 0 : 1])});
}

void check_sound_at(const Path& path, double seconds) {
  constexpr int usual_rate = 48000;
  try {
    SoundReader reader(path, usual_rate);
    reader.skip(seconds);
    if (!reader.next())
      throw ValueError(fmt::format("the soundtrack ends before {:g} s; choose an earlier start", seconds));
  } catch (const WorkError& error) {
    throw ValueError(fmt::format("{}; name a sound file that FFmpeg can read", error.what()));
  }
}

}  // namespace mandelreel
