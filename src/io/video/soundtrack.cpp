#include "io/video/soundtrack.h"

#include <fmt/format.h>

#include "base/text.h"
#include "io/ffmpeg/av.h"
#include "io/sound/sound_reader.h"

namespace mandelreel {
namespace {

constexpr int sample_rate = 48000;
/// Long enough that a cut neither clicks nor jars.
constexpr Fade least_fade{0.005, 0.25};

AVChannelLayout stereo_layout() {
  AVChannelLayout layout{};
  av_channel_layout_default(&layout, 2);
  return layout;
}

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
  at_place(soundtrack.place, [&] { check_sound_at(soundtrack.file, soundtrack.start); });
}

void warn_of_damaged_sound(const Soundtrack& soundtrack, double from, double to, const Control& control) {
  constexpr int quick_rate = 8000;
  std::vector<SoundGap> gaps;
  double seconds_read = 0;
  try {
    SoundReader reader(soundtrack.file, quick_rate);
    for (; seconds_read < soundtrack.start + to && reader.next(); seconds_read += 1) {
      control.cancel.check();
      reader.skip(1 - 1.0 / quick_rate);
    }
    gaps = reader.gaps();
  } catch (const WorkError& error) {
    throw InputError(soundtrack.place, fmt::format("{}; convert the file, or name another", error.what()));
  }
  std::erase_if(gaps, [&](const SoundGap& gap) {
    return gap.start + gap.length < soundtrack.start + from || gap.start > soundtrack.start + to;
  });
  if (gaps.empty()) return;
  double lost = 0;
  for (const SoundGap& gap : gaps) lost += gap.length;
  control.notify(soundtrack.place.describe(
      fmt::format("'{}' is damaged at {}{}, so {:.2f} s of it become silence; the rest keeps its time",
                  soundtrack.file.string(), describe_clock(gaps.front().start),
                  gaps.size() > 1 ? fmt::format(" and in {} more places", gaps.size() - 1) : "", lost)));
}

void encode_soundtrack(const SoundCut& cut, double from, double to, Container container, const PendingFile& file,
                       Cancel cancel) {
  av::Output output(file.path(), muxer_of(container), file.target());
  const av::Codec codec = open_encoder(output, container);
  output.add(*codec);
  output.start();
  SoundReader reader(cut.file, sample_rate);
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
