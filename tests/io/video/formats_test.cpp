#include <fmt/format.h>

#include "io/ffmpeg/av.h"
#include "jobs/export/render_job.h"
#include "support/clips.h"
#include "support/support.h"

namespace mandelreel::testing {
namespace {

class Formats : public InFolder {
 protected:
  Clip render(const std::string& text, const RenderRequest& request) {
    render_video(film_of(text), request, listener.control());
    return decode_clip(request.output);
  }

  Listener listener;
};

struct Format {
  const char* file;
  const char* option;
  const char* codec;
  const char* pixel_format;
  double least_psnr;

  friend std::ostream& operator<<(std::ostream& out, const Format& format) {
    return out << format.file << format.option;
  }
};

class EveryFormat : public Formats, public ::testing::WithParamInterface<Format> {};

INSTANTIATE_TEST_SUITE_P(
    Formats, EveryFormat,
    ::testing::Values(Format{"a.mp4", "", "h264", "yuv420p", 27}, Format{"a.mp4", "h265", "hevc", "yuv420p10le", 27},
                      Format{"a.mp4", "av1", "av1", "yuv420p10le", 27}, Format{"a.webm", "", "vp9", "yuv420p10le", 27},
                      Format{"a.MOV", "", "prores", "yuv422p10le", 30}, Format{"a.mkv", "", "ffv1", "bgr0", 119},
                      Format{"a.mkv", "h264", "h264", "yuv420p", 27}, Format{"a.gif", "", "gif", "bgra", 32},
                      Format{"a.webp", "", "webp", "", 27}));

TEST_P(EveryFormat, HasEveryFrameOnTimeInTheRightColours) {
  // Long enough to be made of two segments.
  const std::string text =
      "video: {size: 128x72, fps: 25}\nkeyframes: [{ease: linear}, {time: 2, centre: [-0.1, 0.8], zoom: 3, offset: "
      "0.5}]";
  const Format& format = GetParam();
  const Clip clip = render(text, {.output = format.file, .encoder = {format.option}});
  render_video(film_of(text), {.output = "f/%d.png"}, {});
  EXPECT_EQ(clip.codec, format.codec);
  EXPECT_EQ(clip.pixel_format, format.pixel_format);
  EXPECT_EQ(clip.tagged_as_srgb, clip.pixel_format.starts_with("yuv"));
  EXPECT_NEAR(clip.length, 2, 1e-6);
  ASSERT_EQ(clip.frames.size(), 50);
  for (std::size_t i = 0; i < clip.frames.size(); ++i) {
    EXPECT_NEAR(clip.times[i], static_cast<double>(i) / 25, 1e-6);
    EXPECT_GT(psnr(clip.frames[i], read_png(fmt::format("f/{}.png", i))), format.least_psnr) << i;
  }
  EXPECT_EQ(listing(), (std::vector<std::string>{format.file, "f"}));
}

TEST_F(Formats, Mp4LosesNoFrameAtAnyLength) {
  for (const int frames : {1, 2, 3, 29, 30, 31}) {
    const Clip clip =
        render(dive_text("video: {size: 32x18, fps: 30000/1001}", frames * 1.001 / 30), {.output = "a.mp4"});
    ASSERT_EQ(clip.frames.size(), frames);
    EXPECT_NEAR(clip.times.back(), (frames - 1) * 1.001 / 30, 1e-9);
  }
  const std::string bytes = read_file("a.mp4");
  EXPECT_LT(bytes.find("moov"), bytes.find("mdat"));
}

TEST_F(Formats, Mp4IsConvertedAsBt709AndMadeEven) {
  render("video: {size: 33x17, duration: 0.1}\nkeyframes: [{centre: [0, 0], zoom: 100, interior: red}]",
         {.output = "a.mp4"});
  av::Decoder decoder("a.mp4", AVMEDIA_TYPE_VIDEO);
  EXPECT_NEAR(decoder.next()->data[0][5], 63, 1);
  EXPECT_THAT(listener.heard, HasSubstr("33x17 becomes 34x18"));
}

TEST_F(Formats, GifDelaysAddUpAndStayPlayable) {
  for (const int fps : {24, 30, 60}) {
    Clip clip = render(dive_text(fmt::format("video: {{size: 31x17, fps: {}}}", fps), 1), {.output = "a.gif"});
    EXPECT_NEAR(clip.length, 1, 1e-9);
    clip.times.push_back(clip.length);
    for (std::size_t i = 1; i < clip.times.size(); ++i) EXPECT_GT(clip.times[i] - clip.times[i - 1], 0.0199);
  }
  EXPECT_THAT(listener.heard, HasSubstr("made at 50"));
  EXPECT_NE(read_file("a.gif").find(std::string("NETSCAPE2.0\x03\x01\0\0", 15)), std::string::npos);
}

TEST_F(Formats, GifGetsASizeForSharingAndDoesNotCrawl) {
  const Clip clip = render("video: {duration: 0.1}\nkeyframes: [{}]", {.output = "a.gif"});
  EXPECT_EQ(clip.frames.at(0).size, (Size{480, 270}));
  EXPECT_TRUE(same_pixels(clip.frames.at(0), clip.frames.at(2)));
}

TEST_F(Formats, AnimationsMeetALimitAndSayHow) {
  for (const char* file : {"a.gif", "a.webp"}) {
    const Clip clip =
        render(dive_text("video: {size: 160x90, fps: 30}", 1, "100", "400"), {.output = file, .max_bytes = 30'000});
    EXPECT_THAT(std::filesystem::file_size(file), ::testing::AllOf(::testing::Gt(12'000), ::testing::Le(30'000)));
    EXPECT_NEAR(clip.length, 1, 1e-9);
    EXPECT_THAT(listener.heard, HasSubstr(fmt::format("to fit 30 kB: {}x", clip.frames.at(0).size.width)));
  }
}

TEST_F(Formats, WebpKeepsAFinalHold) {
  EXPECT_NEAR(
      render(dive_text("video: {size: 32x18, fps: 10, duration: 3}", 0.5, "1", "2"), {.output = "a.webp"}).length, 3,
      1e-9);
}

TEST_F(Formats, AWrongCodecListsTheRightOnes) {
  EXPECT_EQ(refusal_of([&] { render(dive_text("", 1), {.output = "a.webm", .encoder = {"h264"}}); }),
            std::string("h264 does not go in a .webm file; for .webm it has --codec ") +
                (on_windows() ? "vp9" : "av1 or vp9"));
  EXPECT_THAT(refusal_of([&] {
                render(dive_text("", 1), {.output = "a.mp4", .encoder = {"", 18, "veryfst"}});
              }),
              HasSubstr("did you mean 'veryfast'?"));
}

TEST_F(Formats, SoundIsInSyncAndFadesWithThePicture) {
  write_tone("it's: a tone.wav", 1.5, 9);
  for (const char* file : {"a.mp4", "a.webm", "a.mov", "a.mkv"}) {
    SCOPED_TRACE(file);
    const Clip clip = render(
        dive_text("video: {size: 32x18, fps: 10, fade: [0, 1], audio: {file: \"it's: a tone.wav\", start: 1}}", 2),
        {.output = file});
    const std::vector<float> sound = decode_sound(file);
    const auto onset = static_cast<double>(
        std::ranges::find_if(sound, [](float level) { return std::abs(level) > 0.2; }) - sound.begin());
    const auto level = [&](double time) {
      return std::ranges::max(std::span(sound).subspan(static_cast<std::size_t>(time * 48000), 240));
    };
    EXPECT_NEAR(onset / 48000 - clip.times.at(0), 0.5, 0.008);
    EXPECT_NEAR(static_cast<double>(sound.size()) / 48000, 2, 0.03);
    EXPECT_NEAR(level(1.5) / level(0.8), 0.5, 0.05);
    EXPECT_GT(psnr(clip.frames.back(), Picture({32, 18}, 8)), 35);
  }
}

TEST_F(Formats, ALoopsSoundHasItsLengthAndNoDipOrClickAtTheSeam) {
  write_tone("tone.wav", 0, 4);
  for (const char* file : {"a.mp4", "a.webm", "a.mov", "a.mkv"}) {
    SCOPED_TRACE(file);
    // 1.28 s is 563.2 periods of the tone, so a plain cut would click.
    render(dive_text("video: {size: 32x18, fps: 25, loop: wrap, audio: {file: tone.wav, start: 1}}", 1.28),
           {.output = file});
    std::vector<float> sound = decode_sound(file);
    ASSERT_EQ(sound.size(), 61440);
    std::rotate(sound.begin(), sound.begin() + 30720, sound.end());
    const std::span seam = std::span(sound).subspan(30720 - 2400, 4800);
    for (std::size_t at = 0; at < seam.size(); at += 120)
      EXPECT_GT(std::ranges::max(seam.subspan(at, 120)), 0.7 * tone_level) << at;
    // The tone itself moves by up to 0.058 of its level in a sample, and Opus's first samples by three times that. A
    // plain cut would jump by 0.95.
    for (std::size_t at = 1; at < seam.size(); ++at)
      ASSERT_LT(std::abs(seam[at] - seam[at - 1]), 0.25 * tone_level) << at;
  }
}

TEST_F(Formats, ABadSoundtrackIsRefusedBeforeRendering) {
  write_file("noise.mp3", "not sound");
  write_tone("short.wav", 0, 1);
  EXPECT_THAT(refusal_of([&] { render(dive_text("video: {audio: noise.mp3}", 1), {.output = "a.mp4"}); }),
              ContainsRegex("^scene.yaml:1:16: .*noise.mp3"));
  EXPECT_THAT(
      refusal_of([&] { render(dive_text("video: {audio: {file: short.wav, start: 5}}", 1), {.output = "a.mp4"}); }),
      HasSubstr("ends before 5 s"));
}

}  // namespace
}  // namespace mandelreel::testing
