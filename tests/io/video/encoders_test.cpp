#include <fmt/format.h>

#include "base/threads/parallel.h"
#include "io/image/chroma_siting.h"
#include "io/video/conformed_segments.h"
#include "io/video/encoder_options.h"
#include "io/video/segment_reader.h"
#include "io/video/video_writer.h"
#include "jobs/checkpoint/work_folder.h"
#include "jobs/export/join.h"
#include "jobs/export/render_job.h"
#include "render/output/quantise.h"
#include "support/clips.h"
#include "support/support.h"
#include "support/test_film.h"

namespace mandelreel::testing {
namespace {

class Encoders : public InFolder {
 protected:
  void render(const std::string& video, const RenderRequest& request, double seconds = 0.1) {
    render_video(film_of(dive_text("video: {" + video + '}', seconds, "1", "3")), request, listener.control());
  }

  /// Four frames of waves, with options that stand for another build of the encoder.
  static Segment segment(const Path& file, const char* codec, const av::Options& options) {
    const VideoSpec video{.size = {64, 64}};
    Encoding encoding = choose_encoding(container_of(file).value(), {codec}, video, {});
    for (const auto& [name, value] : options) encoding.options[name] = value;
    PendingFile pending(file);
    VideoWriter writer(pending, {encoding, video.size, {}}, 1);
    for (int i = 0; i < 4; ++i) {
      const auto raster = std::make_shared<Raster>(encoding.format, all_of(video.size));
      quantise(image_of([&](int x, int y) { return 0.3 + 0.2 * std::sin((x + i) * y / 90.0); }), all_of(video.size),
               false, *raster);
      writer.write(raster);
    }
    writer.finish();
    pending.commit();
    return {file, 4};
  }

  static Segment spliced(const std::vector<Segment>& segments, const Path& file) {
    const ConformedSegments conformed({segments, {}}, ".", {});
    PendingFile pending(file);
    splice(conformed.segment_list(), {container_of(file).value()}, pending, {});
    pending.commit();
    EXPECT_EQ(inspect_video(file).digest, digest_of(conformed.segment_list()));
    return {file, conformed.segment_list().frame_count()};
  }

  Listener listener;
};

TEST_F(Encoders, GetACountOfThreadsThatTheyAccept) {
  for (const auto& [file, codec] : {std::pair{"a.mp4", "h264"},
                                    {"a.mp4", "h265"},
                                    {"a.mp4", "av1"},
                                    {"a.webm", "vp9"},
                                    {"a.mov", "prores"},
                                    {"a.mkv", "ffv1"}}) {
    const RenderRequest request{.output = file, .encoder = {codec}};
    for (const int threads : {17, 65, 1024}) {
      with_threads(threads, [&] { render("size: 64x64", request); });
      EXPECT_EQ(decode_clip(file).frames.size(), 3) << codec << " on " << threads;
    }
  }
}

TEST_F(Encoders, TakeASmallSizeOrRefuseItBeforeAnyWork) {
  for (const char* codec : {"h264", "h265", "av1", "vp9", "prores", "ffv1"}) {
    for (const Size size : {Size{2, 2}, {14, 64}, {16, 16}, {32, 18}, {62, 300}, {64, 64}}) {
      const Path file = fmt::format("{}-{}.mkv", codec, size.width);
      const std::string refusal = refusal_of(
          [&] { render(fmt::format("size: {}x{}", size.width, size.height), {.output = file, .encoder = {codec}}); });
      if (codec == std::string("h265") && size.short_side() < 16) {
        EXPECT_THAT(refusal, HasSubstr("scene.yaml:1:15: libx265 takes sizes from 16x16"));
      } else {
        EXPECT_EQ(decode_clip(file).frames.at(2).size, size) << file << refusal;
      }
    }
  }
  EXPECT_THAT(refusal_of([&] { render("size: 16384x16384", {.output = "a.mp4"}); }), HasSubstr("million pixels"));
}

TEST_F(Encoders, GiveTheirBestAtCrfZero) {
  for (const auto& [codec, size] : {std::pair{"av1", "64x64"}, {"av1", "32x18"}, {"vp9", "64x64"}, {"h265", "64x64"}}) {
    for (const int crf : {0, 10})
      render(fmt::format("size: {}", size), {.output = fmt::format("{}.mp4", crf), .encoder = {codec, crf}});
    EXPECT_GT(std::filesystem::file_size("0.mp4"), std::filesystem::file_size("10.mp4")) << codec << ' ' << size;
  }
}

TEST_F(Encoders, SayWhenH264TakesAProfileThatPlayersRefuse) {
  for (const double crf : {0.0, 0.9, 1.0}) {
    listener.heard.clear();
    render("size: 32x18", {.output = "a.mp4", .encoder = {.crf = crf}});
    const bool lossless = std::string_view(avcodec_profile_name(
                              AV_CODEC_ID_H264, av::Input("a.mp4").stream(AVMEDIA_TYPE_VIDEO)->codecpar->profile)) ==
                          "High 4:4:4 Predictive";
    EXPECT_EQ(lossless, crf < 1);
    EXPECT_EQ(listener.heard.find("High 4:4:4 Predictive") != std::string::npos, lossless);
  }
}

TEST_F(Encoders, KeepAWebpSlowEnoughForBrowsers) {
  render("size: 32x18, fps: 120", {.output = "a.webp"}, 0.5);
  EXPECT_THAT(listener.heard, HasSubstr("so it is made at 90"));
  render("size: 32x18, fps: 200", {.output = "part.mkv", .part = Part{}}, 0.5);
  join_parts({"part.mkv"}, "b.webp", std::nullopt, {});
  for (const char* file : {"a.webp", "b.webp"}) {
    Clip clip = decode_clip(file);
    EXPECT_NEAR(clip.length, 0.5, 1e-6);
    clip.times.push_back(clip.length);
    for (std::size_t i = 1; i < clip.times.size(); ++i)
      EXPECT_GT(clip.times[i] - clip.times[i - 1], 0.0105) << file << i;
  }
}

TEST_F(Encoders, KeepTheLevelOfAnyNumberOfChannels) {
  for (const int channels : {1, 2, 3, 6, 8}) {
    write_tone("tone.wav", 0, 1, channels);
    render("size: 32x18, audio: tone.wav", {.output = "a.mov"}, 1);
    EXPECT_NEAR(std::ranges::max(decode_sound("a.mov")), tone_level, 0.02) << channels;
  }
}

TEST_F(Encoders, SpliceSegmentsOfBuildsThatSetTheirDecodersUpOtherwise) {
  const std::vector<std::tuple<std::string, const char*, av::Options>> others{
      {".mp4", "h264", {{"x264-params", "cabac=0:8x8dct=0:ref=4"}}},
      {".mkv", "h264", {{"x264-params", "cabac=0"}}},
      {".mp4", "h265", {{"x265-params", "log-level=none:open-gop=0:ctu=16:sao=0:signhide=0"}}},
      {".mp4", "av1", {{"preset", "4"}}},
      {".mkv", "ffv1", {{"coder", "range_tab"}, {"context", "1"}}}};
  for (const auto& [kind, codec, options] : others) {
    const Segment ours = segment("ours" + kind, codec, {});
    const Segment theirs = segment("theirs" + kind, codec, options);
    // The last segment has the header of the part before it, which ends under the other.
    const Clip whole = decode_clip(spliced({spliced({ours, theirs}, "part" + kind), ours}, "whole" + kind).file);
    ASSERT_EQ(whole.frames.size(), 12) << codec;
    for (std::size_t i = 0; i < 12; ++i)
      EXPECT_TRUE(same_pixels(whole.frames[i], decode_clip((i / 4 == 1 ? theirs : ours).file).frames[i % 4]))
          << codec << kind << i;
    const SegmentList alike{{ours, ours}, {}};
    EXPECT_FALSE(SegmentListReader(alike).sets_in_band());
  }
}

class EncoderOptions : public Encoders {
 protected:
  std::uintmax_t bytes_with(const EncoderChoice& choice, const Path& file = "a.mkv",
                            const std::string& video = "size: 128x72") {
    render(video, {.output = file, .encoder = choice}, 0.5);
    return std::filesystem::file_size(file);
  }

  std::string refusal_with(const EncoderChoice& choice) {
    return refusal_of([&] { bytes_with(choice); });
  }

  static const AVCodecParameters& codec_of(const av::Input& input) {
    return *input.stream(AVMEDIA_TYPE_VIDEO)->codecpar;
  }
};

TEST_F(EncoderOptions, ThatSetTheRateWinOverTheUsualCrf) {
  for (const char* codec : {"h264", "h265", "vp9", "av1"})
    EXPECT_GT(bytes_with({.codec = codec, .options = {{"b", "3M"}}}),
              2 * bytes_with({.codec = codec, .options = {{"b", "20k"}}}))
        << codec;
  EXPECT_GT(bytes_with({.codec = "h264", .options = {{"qp", "5"}}}),
            2 * bytes_with({.codec = "h264", .options = {{"qp", "45"}}}));
  EXPECT_GT(bytes_with({.encoder = "mpeg4", .options = {{"global_quality", "236"}}}),
            2 * bytes_with({.encoder = "mpeg4", .options = {{"global_quality", "3000"}}}));
}

TEST_F(EncoderOptions, ThatWouldBeIgnoredAreRefusedBeforeAnyWork) {
  EXPECT_THAT(refusal_with({.codec = "h264", .crf = 20, .options = {{"b", "1M"}}}), HasSubstr("both set the rate"));
  EXPECT_THAT(refusal_with({.codec = "h264", .preset = "slow", .options = {{"preset", "fast"}}}),
              HasSubstr("both set the speed"));
  EXPECT_THAT(refusal_with({.codec = "h264", .options = {{"x264-params", "nonesuch=1"}}}), HasSubstr("nonesuch"));
  EXPECT_THAT(refusal_with({.codec = "h265", .options = {{"x265-params", "nonesuch=1"}}}), HasSubstr("nonesuch"));
  EXPECT_THAT(refusal_with({.codec = "h264", .options = {{"maxrate", "1M"}}}), HasSubstr("no bufsize"));
  EXPECT_THAT(refusal_with({.codec = "h264", .options = {{"x264-params", "ref=2:transfer=bt709"}}}),
              HasSubstr("video.transfer"));
  EXPECT_THAT(refusal_with({.options = {{"b", "1M"}}}), HasSubstr("ffv1 has a fixed quality"));
  EXPECT_THAT(refusal_with({.codec = "h264", .options = {{"pix_fmt", "rgba"}}}),
              HasSubstr("does not take the pixel format"));
  EXPECT_THAT(refusal_with({.encoder = "h261"}), HasSubstr("128x72"));
  EXPECT_THAT(listing(), ::testing::IsEmpty());
}

TEST_F(EncoderOptions, FindAPixelFormatThatWorksAndKeepTheColours) {
  bytes_with({}, "exact.mkv", "size: 256x144");
  const Picture exact = shrunk(decode_clip("exact.mkv").frames.at(3), 8);
  for (const auto& [choice, format] : std::initializer_list<std::pair<EncoderChoice, const char*>>{
           {{.encoder = "mjpeg"}, "yuvj420p"},
           {{.encoder = "dnxhd", .options = {{"profile", "dnxhr_444"}}}, "yuv444p10le"},
           {{.codec = "h264", .options = {{"pix_fmt", "yuv444p"}}}, "yuv444p"},
           {{.codec = "av1", .options = {{"g", "60"}}}, "yuv420p10le"}}) {
    bytes_with(choice, "a.mkv", "size: 256x144");
    const Clip clip = decode_clip("a.mkv");
    EXPECT_EQ(clip.pixel_format, format);
    EXPECT_GT(psnr(shrunk(clip.frames.at(3), 8), exact), 36) << format;
  }
}

TEST_F(EncoderOptions, ProResHasTheChromaOfItsProfile) {
  for (const auto& [choice, format, tag] : std::initializer_list<std::tuple<EncoderChoice, const char*, const char*>>{
           {{.options = {{"profile", "4444"}}}, "yuv444p", "ap4h"},
           {{.options = {{"profile", "5"}}}, "yuv444p", "ap4x"},
           {{.encoder = "prores_aw", .options = {{"profile", "4"}}}, "yuv444p", "ap4h"},
           {{.options = {{"pix_fmt", "yuv444p10le"}}}, "yuv444p", "ap4h"},
           {{.options = {{"profile", "lt"}}}, "yuv422p", "apcs"}}) {
    bytes_with(choice, "a.mov");
    EXPECT_THAT(decode_clip("a.mov").pixel_format, ::testing::StartsWith(format)) << tag;
    EXPECT_EQ(codec_of(av::Input("a.mov")).codec_tag, MKTAG(tag[0], tag[1], tag[2], tag[3])) << tag;
  }
  EXPECT_EQ(listener.heard, "");
  bytes_with({.options = {{"profile", "hq"}, {"pix_fmt", "yuv444p10le"}}}, "a.mov");
  EXPECT_THAT(listener.heard, HasSubstr("profile hq is not meant for yuv444p10le"));
}

TEST_F(EncoderOptions, TheoraKeepsFramesThatRepeat) {
  render_video(film_of("video: {size: 64x64, duration: 0.5}\nkeyframes: [{}]"),
               {.output = "a.mkv", .encoder = {.encoder = "libtheora"}}, {});
  EXPECT_EQ(decode_clip("a.mkv").frames.size(), 15);
}

TEST_F(EncoderOptions, HeadersThatAreOnlyRepeatedKeepTheUsualTag) {
  const Segment repeating = segment("a.mp4", "h264", {{"x264-params", "repeat-headers=1:keyint=2"}});
  const Path whole = spliced({repeating, repeating}, "b.mp4").file;
  EXPECT_EQ(codec_of(av::Input(whole)).codec_tag, MKTAG('a', 'v', 'c', '1'));
  EXPECT_EQ(decode_clip(whole).frames.size(), 8);
}

TEST_F(EncoderOptions, ChromaIsWhereItsTagSays) {
  for (const char* codec : {"h264", "h265"}) {
    bytes_with({codec}, "a.mp4");
    EXPECT_EQ(codec_of(av::Input("a.mp4")).chroma_location, AVCHROMA_LOC_CENTER) << codec;
  }
  bytes_with({"vp9"}, "a.webm");
  EXPECT_EQ(codec_of(av::Input("a.webm")).chroma_location, AVCHROMA_LOC_LEFT);

  // A ramp that rises by 4 a pixel is 2 lower at the left pixel of each pair than midway between the two.
  Raster ramp(PixelFormat::yuv420, {0, 0, 32, 2});
  std::fill_n(ramp.at(0, 0, 0), ramp.bytes(), 128);
  for (int x = 0; x < 32; x += 2) *ramp.at(1, x, 0) = static_cast<std::uint8_t>(50 + 4 * x);
  Raster left = with_left_chroma(ramp);
  for (int x = 4; x < 30; x += 2) EXPECT_EQ(*left.at(1, x, 0), 48 + 4 * x);
}

TEST_F(EncoderOptions, TheTransferTagChangesNoPixelAndSurvivesAJoin) {
  for (const auto& [codec, kind] : {std::pair{"h264", ".mp4"}, {"av1", ".mp4"}, {"prores", ".mov"}, {"ffv1", ".mkv"}}) {
    const std::string usual = std::string("usual") + kind;
    const std::string part = std::string("part") + kind;
    const std::string whole = std::string("whole") + kind;
    render("size: 64x64", {.output = usual, .encoder = {codec}});
    render("size: 64x64, transfer: bt709", {.output = part, .part = Part{}, .encoder = {codec}});
    join_parts({part}, whole, std::nullopt, {});
    EXPECT_EQ(codec_of(av::Input(whole)).color_trc, AVCOL_TRC_BT709) << codec;
    EXPECT_TRUE(same_pixels(decode_clip(whole).frames.at(2), decode_clip(usual).frames.at(2))) << codec;
  }
  EXPECT_THAT(refusal_of([&] { render("hdr: pq, transfer: bt709", {}); }), HasSubstr("a curve of its own"));
}

TEST_F(EncoderOptions, AnHdrMkvIsLosslessUnlessItWasBegunOtherwise) {
  render("size: 64x64, hdr: pq", {.output = "a.mkv"});
  EXPECT_EQ(decode_clip("a.mkv").codec, "ffv1");
  EXPECT_EQ(listener.heard, "");

  const Film scene = film_of(dive_text("video: {size: 64x64, hdr: pq}", 0.1, "1", "3"));
  const RenderRequest earlier{.output = "b.mkv", .encoder = {"h265"}};
  const RenderSetup begun = set_up_render(scene, earlier, {});
  {
    const WorkFolder work(work_folder_of(begun, earlier), begun.fingerprint, {});
    write_file(work.path() / "frames", "");
  }
  EXPECT_EQ(set_up_render(scene, {.output = "b.mkv"}, listener.control().notify).fingerprint, begun.fingerprint);
  EXPECT_THAT(listener.heard, HasSubstr("begun in H.265"));
}

TEST(SvtAv1, TakesALevelFromVersionThree) {
  EXPECT_EQ(svt_parallelism(16, 2), 16);
  for (const auto& [threads, level] : {std::pair{1, 1}, {2, 2}, {4, 3}, {8, 4}, {16, 5}, {64, 6}})
    EXPECT_EQ(svt_parallelism(threads, 3), level);
}

}  // namespace
}  // namespace mandelreel::testing
