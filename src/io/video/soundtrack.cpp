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

/// The samples over which a loop's end gives way to the sound before its start.
constexpr std::int64_t seam_samples = sample_rate / 100;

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

/// The `count` samples that end at a time in a file, with silence for those before its start.
std::vector<Stereo> samples_before(const Path& file, double seconds, std::int64_t count) {
  const std::int64_t end = std::llround(seconds * sample_rate);
  std::vector<Stereo> samples(static_cast<std::size_t>(count));
  SoundReader reader(file, sample_rate);
  reader.skip(static_cast<double>(std::max<std::int64_t>(0, end - count)) / sample_rate);
  for (Stereo& sample : std::span(samples).last(static_cast<std::size_t>(std::min(end, count))))
    sample = reader.next().value_or(Stereo{});
  return samples;
}

/// The samples of a `SoundCut` in order, with its fades.
class CutReader {
 public:
  /// `first` is the number of the first sample to read, counted from the video's start. For a loop it may be as much as
  /// a second below 0.
  CutReader(const SoundCut& cut, std::int64_t first)
      : cut_(cut),
        fade_(cut.wraps ? cut.fade
                        : Fade{std::max(cut.fade.in, least_fade.in),
                               std::max(cut.fade.out, std::min(least_fade.out, cut.length / 4))}),
        reader_(cut.file, sample_rate),
        lead_in_(cut.wraps ? samples_before(cut.file, cut.start, sample_rate) : std::vector<Stereo>()),
        position_(first) {
    reader_.skip(cut.start + static_cast<double>(std::max<std::int64_t>(0, first)) / sample_rate);
  }

  Stereo next() {
    const std::int64_t position = position_++;
    Stereo sample = position < 0 ? lead_in_.end()[position] : reader_.next().value_or(Stereo{});
    const std::int64_t left = std::llround(cut_.length * sample_rate) - position;
    if (cut_.wraps && left > 0 && left < seam_samples) {
      const Stereo before_start = lead_in_.end()[-left];
      const float own_share = static_cast<float>(left) / seam_samples;
      sample = {std::lerp(before_start.left, sample.left, own_share),
                std::lerp(before_start.right, sample.right, own_share)};
    }
    const double time = static_cast<double>(std::max<std::int64_t>(0, position)) / sample_rate;
    const auto gain = static_cast<float>(fade_.gain(time, cut_.length));
    return {sample.left * gain, sample.right * gain};
  }

 private:
  const SoundCut& cut_;
  Fade fade_;
  SoundReader reader_;
  std::vector<Stereo> lead_in_;  ///< For a loop, the second before its start.
  std::int64_t position_;
};

/// How many audio samples before time 0 a loop of `total` samples starts in AAC; players skip those. The last packet is
/// then full, where it would have been padded with silence that many players play. The encoder also has a few packets
/// in which to settle, since it mangles the one after a sudden start.
std::int64_t aac_lead_in(std::int64_t total, std::int64_t packet) { return 4 * packet - total % packet; }

void put(AVFrame& frame, int i, Stereo sample) {
  const std::array<double, 2> channels{std::clamp(sample.left, -1.0F, 1.0F), std::clamp(sample.right, -1.0F, 1.0F)};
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
  const std::int64_t total = std::llround((to - from) * sample_rate);
  const std::int64_t early =
      cut.wraps && codec->codec_id == AV_CODEC_ID_AAC ? aac_lead_in(total, codec->frame_size) : 0;
  CutReader reader(cut, std::llround(from * sample_rate) - early);
  for (std::int64_t done = -early; done < total;) {
    cancel.check();
    const av::Frame frame(av_frame_alloc());
    frame->format = codec->sample_fmt;
    frame->ch_layout = stereo_layout();
    frame->sample_rate = sample_rate;
    frame->nb_samples =
        static_cast<int>(std::min<std::int64_t>(codec->frame_size > 0 ? codec->frame_size : 1024, total - done));
    frame->pts = done;
    av::check(av_frame_get_buffer(frame.get(), 0), "make room for the sound");
    for (int i = 0; i < frame->nb_samples; ++i, ++done) put(*frame, i, reader.next());
    output.encode(*codec, frame.get());
  }
  output.encode(*codec, nullptr);
  output.finish();
}

}  // namespace mandelreel
