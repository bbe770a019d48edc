#include <random>

#include "io/ffmpeg/av.h"
#include "io/sound/sound_reader.h"
#include "io/video/soundtrack.h"
#include "support/clips.h"
#include "support/support.h"

namespace mandelreel::testing {
namespace {

class DamagedSound : public InFolder, public ::testing::WithParamInterface<std::pair<const char*, const char*>> {
 protected:
  static constexpr int rate = 48000;

  /// Eight seconds of quiet noise, with one loud second from 6 on.
  static void write_song(const Path& path, const char* encoder) {
    av::Output output(path, av_guess_format(nullptr, path.string().c_str(), nullptr)->name, path);
    const av::Codec codec = output.new_encoder(encoder);
    const bool floats = !std::string_view(encoder).ends_with("ac") || codec->codec_id == AV_CODEC_ID_AAC;
    codec->sample_fmt = floats ? AV_SAMPLE_FMT_FLTP : AV_SAMPLE_FMT_S16;
    codec->sample_rate = rate;
    codec->time_base = {1, rate};
    codec->bit_rate = 96'000;
    av_channel_layout_default(&codec->ch_layout, 1);
    av::open_codec(*codec, {});
    output.add(*codec);
    output.start();
    std::minstd_rand random(1);
    for (int done = 0; done < 8 * rate;) {
      const av::Frame frame(av_frame_alloc());
      frame->format = codec->sample_fmt;
      frame->nb_samples = codec->frame_size;
      frame->pts = done;
      av_channel_layout_default(&frame->ch_layout, 1);
      av_frame_get_buffer(frame.get(), 0);
      for (int i = 0; i < frame->nb_samples; ++i, ++done) {
        const double value =
            0.02 * static_cast<double>(random() % 1000) / 1000 + (done / rate == 6 ? 0.8 * std::sin(done / 9.0) : 0);
        if (floats) reinterpret_cast<float*>(frame->data[0])[i] = static_cast<float>(value);
        if (!floats) reinterpret_cast<std::int16_t*>(frame->data[0])[i] = static_cast<std::int16_t>(value * 32000);
      }
      output.encode(*codec, frame.get());
    }
    output.encode(*codec, nullptr);
    output.finish();
  }

  static double loud_second(const Path& path) {
    SoundReader reader(path, rate);
    reader.skip(5);
    int sample = 5 * rate;
    while (std::abs(reader.next().value_or(Stereo{1, 1}).left) < 0.5) ++sample;
    return static_cast<double>(sample) / rate;
  }
};

TEST_P(DamagedSound, KeepsItsTimeAndIsReported) {
  const auto [name, encoder] = GetParam();
  write_song(name, encoder);
  Listener listener;
  warn_of_damaged_sound({name}, 0, 8, listener.control());
  EXPECT_EQ(listener.heard, "");
  const double expected = loud_second(name);
  EXPECT_NEAR(expected, 6, 0.06);

  std::string bytes = read_file(name);
  std::fill_n(&bytes[bytes.size() / 3], bytes.size() / 20, 0);
  write_file(name, bytes);
  EXPECT_NEAR(loud_second(name), expected, 0.03);
  warn_of_damaged_sound({name}, 0, 1, listener.control());
  EXPECT_EQ(listener.heard, "");
  warn_of_damaged_sound({name}, 0, 8, listener.control());
  EXPECT_THAT(listener.heard, ContainsRegex("is damaged at 0:0[23]"));
}

INSTANTIATE_TEST_SUITE_P(Each, DamagedSound,
                         ::testing::Values(std::pair{"a.flac", "flac"}, std::pair{"a.m4a", "aac"},
                                           std::pair{"a.ac3", "ac3"}, std::pair{"a.wv", "wavpack"},
                                           std::pair{"a.wma", "wmav2"}, std::pair{"a.mp3", "libmp3lame"},
                                           std::pair{"a.ogg", "libvorbis"}),
                         [](const auto& each) { return each.param.second; });

}  // namespace
}  // namespace mandelreel::testing
