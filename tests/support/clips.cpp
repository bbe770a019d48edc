#include "support/clips.h"

extern "C" {
#include <libavutil/pixdesc.h>
}
#include <webp/demux.h>

#include <cmath>
#include <cstring>
#include <numbers>

#include "io/video/converter.h"

namespace mandelreel::testing {
namespace {

Clip decode_webp(const Path& path) {
  const std::string bytes = read_file(path);
  const WebPData data{reinterpret_cast<const std::uint8_t*>(bytes.data()), bytes.size()};
  const std::unique_ptr<WebPAnimDecoder, void (*)(WebPAnimDecoder*)> decoder(WebPAnimDecoderNew(&data, nullptr),
                                                                             WebPAnimDecoderDelete);
  WebPAnimInfo info{};
  WebPAnimDecoderGetInfo(decoder.get(), &info);
  Clip clip{info.loop_count == 0 ? "webp" : "webp that stops"};
  std::uint8_t* pixels = nullptr;
  for (int end = 0; WebPAnimDecoderGetNext(decoder.get(), &pixels, &end) != 0; clip.length = end / 1000.0) {
    Picture& frame =
        clip.frames.emplace_back(Size{static_cast<int>(info.canvas_width), static_cast<int>(info.canvas_height)}, 8);
    std::memcpy(frame.bytes.data(), pixels, frame.row_bytes() * info.canvas_height);
    clip.times.push_back(clip.length);
  }
  return clip;
}

}  // namespace

Clip decode_clip(const Path& path) {
  if (extension_of(path) == ".webp") return decode_webp(path);
  av::Input input(path);
  const AVStream& stream = *input.stream(AVMEDIA_TYPE_VIDEO);
  const AVCodecParameters& codec = *stream.codecpar;
  Clip clip{avcodec_get_name(codec.codec_id), av_get_pix_fmt_name(static_cast<AVPixelFormat>(codec.format)),
            codec.color_space == AVCOL_SPC_BT709 && codec.color_primaries == AVCOL_PRI_BT709 &&
                codec.color_trc == AVCOL_TRC_IEC61966_2_1};
  while (const av::Packet packet = input.next(stream)) {
    clip.length = std::max(clip.length, static_cast<double>(packet->pts + packet->duration) * av_q2d(stream.time_base));
  }
  av::Decoder decoder(path, AVMEDIA_TYPE_VIDEO);
  Converter converter;
  while (const AVFrame* frame = decoder.next()) {
    clip.frames.push_back(converter.to_picture(*frame, {frame->width, frame->height}));
    clip.tagged_as_srgb &= frame->color_trc == AVCOL_TRC_IEC61966_2_1;
    clip.times.push_back(static_cast<double>(frame->best_effort_timestamp) * av_q2d(stream.time_base));
  }
  return clip;
}

std::vector<float> decode_sound(const Path& path) {
  const av::Input input(path);
  const AVStream* stream = input.stream(AVMEDIA_TYPE_AUDIO);
  if (stream == nullptr) return {};
  std::vector<float> sound;
  av::Decoder decoder(path, AVMEDIA_TYPE_AUDIO);
  while (const AVFrame* frame = decoder.next()) {
    if (sound.empty())
      sound.resize(
          static_cast<std::size_t>(std::max(0.0, static_cast<double>(frame->pts) * av_q2d(stream->time_base) * 48000)));
    for (std::ptrdiff_t i = 0; i < frame->nb_samples; ++i) {
      const bool planar = frame->format == AV_SAMPLE_FMT_FLTP;
      sound.push_back(planar
                          ? reinterpret_cast<const float*>(frame->data[0])[i]
                          : static_cast<float>(reinterpret_cast<const std::int16_t*>(frame->data[0])[2 * i]) / 32768);
    }
  }
  return sound;
}

void write_tone(const Path& path, double onset, double seconds, int channels) {
  constexpr std::int64_t rate = 44100;
  const auto count = static_cast<std::int64_t>(seconds * rate) * channels;
  const auto little = [](std::int64_t value, int bytes) {
    std::string text;
    for (int i = 0; i < bytes; ++i) text += static_cast<char>(value >> (8 * i) & 255);
    return text;
  };
  std::string wav = "RIFF" + little(36 + 2 * count, 4) + "WAVEfmt " + little(16, 4) + little(1, 2) +
                    little(channels, 2) + little(rate, 4) + little(2 * rate * channels, 4) + little(2 * channels, 2) +
                    little(16, 2) + "data" + little(2 * count, 4);
  for (std::int64_t i = 0; i < count; ++i) {
    const std::int64_t sample = i / channels;
    const double time = static_cast<double>(sample) / rate;
    wav += little(time < onset ? 0 : std::lround(20000 * std::cos(2 * std::numbers::pi * 440 * (time - onset))), 2);
  }
  write_file(path, wav);
}

}  // namespace mandelreel::testing
