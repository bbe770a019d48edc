#include <fmt/format.h>

#include "base/text_encoding.h"
#include "io/import/captions.h"
#include "io/video/segment_reader.h"
#include "render/camera/sphere_filter.h"
#include "render/plan/labels.h"
#include "support/program.h"
#include "support/support.h"
#include "support/test_film.h"

namespace mandelreel::testing {
namespace {

class Finishing : public InFolder {
 protected:
  static std::string still(const std::string& video, const std::string& colouring = "") {
    return fmt::format(
        "video: {{duration: 1, fps: 6, {}}}\ncolouring: {{{}}}\nkeyframes: [{{centre: [-0.745, 0.113], zoom: 200}}]",
        video, colouring);
  }

  static Picture captioned(const std::string& captions, double time = 0.5) {
    return TestFilm(still("size: 192x108, captions: " + captions)).still(time, {192, 108});
  }

  static Outcome render(const std::string& scene, const std::string& options) {
    write_file("a.yaml", scene);
    return shell("mandelreel render a.yaml -q " + options);
  }

  /// The least and the greatest luma of a 10-bit video's first frame, from 0 to 1.
  static std::pair<double, double> luma_range(const Path& video) {
    av::Decoder decoder(video, AVMEDIA_TYPE_VIDEO);
    const AVFrame& frame = *decoder.next();
    std::vector<double> lumas;
    for (int y = 0; y < frame.height; ++y) {
      const auto* row = reinterpret_cast<const std::uint16_t*>(frame.data[0] + y * frame.linesize[0]);
      for (int x = 0; x < frame.width; ++x) lumas.push_back((row[x] - 64) / 876.0);
    }
    return {std::ranges::min(lumas), std::ranges::max(lumas)};
  }

  static double nits_of(double pq) {
    const double root = std::pow(pq, 1 / 78.84375);
    return 10000 * std::pow((root - 0.8359375) / (18.8515625 - 18.6875 * root), 1 / 0.1593017578125);
  }

  static std::string side_data(const Path& video, AVPacketSideDataType type) {
    const av::Input input(video);
    return std::string(av::side_data(video_of(input, video), type));
  }
};

TEST_F(Finishing, CaptionsReadAlikeHoweverTheyWereSaved) {
  const Picture listed = captioned("[{text: \"\u00c9toile\\n& <moon>\", from: 0.25, to: 0.75}]");
  EXPECT_LT(psnr(listed, captioned("none")), 35);
  const std::string srt =
      "1\n00:00:00,250 --> 00:00:00,750\n\u00c9toile\n& <moon>\n2\n00:00:05,000 --> 00:00:06,000\nlater\n";
  for (const TextForm& form : {TextForm{"UTF-8", "\xef\xbb\xbf", "\r\n"}, TextForm{"UTF-16LE", "\xff\xfe", "\r\n"},
                               TextForm{"WINDOWS-1252", "", "\r"}}) {
    write_file("a.SRT", encode_text(srt, form));
    EXPECT_TRUE(same_pixels(captioned("a.SRT"), listed)) << form.encoding;
  }
  write_file("a.vtt",
             "WEBVTT\n\nNOTE hello\n\nintro\n00:00.250 --> 00:00.750 align:center\n<v Ann>\u00c9toile\n&amp; "
             "&lt;moon&gt;</v>\n");
  EXPECT_TRUE(same_pixels(captioned("a.vtt"), listed));
  write_file("a.ass", encode_text(caption_script({16, 9}, ass_event(0.25, 0.75, "\u00c9toile\\N& <moon>")),
                                  {"UTF-16BE", "\xfe\xff", "\r\n"}));
  EXPECT_TRUE(same_pixels(captioned("a.ass"), listed));
  EXPECT_TRUE(same_pixels(captioned("a.ass", 0.8), captioned("none")));
}

TEST_F(Finishing, CaptionsInAListStayText) {
  const auto stamps = [](const std::string& text) {
    return Subtitles(caption_script({16, 9}, ass_event(0, 1, ass_escaped(text)))).at(0, {0, 0, 1920, 1080});
  };
  EXPECT_GT(stamps("a{\\b1}b").at(0).rect.width, stamps("ab").at(0).rect.width + 100);
  // Each line has its letters and their edge.
  EXPECT_EQ(stamps("a\\Nb").size(), 2);
  EXPECT_EQ(stamps("a\nb").size(), 4);
}

TEST_F(Finishing, CaptionsDoNotDependOnEarlierFrames) {
  const std::string text = still("size: 96x64, captions: [{text: one, to: 0.4}, {text: two, from: 0.2}]");
  EXPECT_TRUE(same_pixels(TestFilm(text).all()[5], TestFilm(text).frame(5)));
}

TEST_F(Finishing, CaptionsNameWhatIsMissingOrWrong) {
  EXPECT_THAT(film_of(still("captions: [{text: a, font: Nonesuch}]")).warnings,
              ::testing::ElementsAre(HasSubstr("'Nonesuch' is not installed")));
  EXPECT_THAT(film_of(still("captions: [{text: \"\\U0010FF00\"}]")).warnings,
              ::testing::ElementsAre(HasSubstr("U+10FF00")));
  write_file("a.srt", "1\n00:00:02,000 --> 00:00:01,000\nx\n");
  EXPECT_THAT(refusal_of([] { captioned("a.srt"); }), HasSubstr("a.srt:2:1: this caption ends before"));
  write_file("a.srt", "just words");
  EXPECT_THAT(refusal_of([] { captioned("a.srt"); }), HasSubstr("it has no captions"));
}

TEST_F(Finishing, ChangedCaptionsAreNotJoinedWithOldOnes) {
  for (const int part : {1, 2}) {
    write_file("a.srt", fmt::format("0:00 --> 0:01\nversion {}", part));
    ASSERT_EQ(render(still("size: 32x18, captions: a.srt"), fmt::format("--part {0}/2 -o {0}.mkv", part)).status, 0);
  }
  EXPECT_THAT(shell("mandelreel join 1.mkv 2.mkv -o a.mkv").errors, HasSubstr("another scene"));
}

TEST_F(Finishing, TheScaleIsRightAndStaysLongEnoughToRead) {
  EXPECT_EQ(scale_label(FloatExp(10)), "As large as a room");
  EXPECT_EQ(scale_label(FloatExp(2.5e7)), "As large as the Earth");
  EXPECT_EQ(scale_label(FloatExp(2e39)), "As large as 10¹² observable universes in a row");
  const TestFilm set(
      "video: {overlay: scale, fps: 10}\nfractal: {iterations: 9}\nkeyframes: [{}, {time: 12, zoom: 1e60}]",
      {.most = SurveyDetail::none});
  std::map<std::string, int> frames;
  for (int i = 0; i < 120; ++i)
    ++frames[overlay_label(set.plan.shot().video, set.plan.timeline(), set.plan.timeline().at(i / 10.0))];
  EXPECT_THAT(frames, ::testing::AllOf(::testing::SizeIs(4), ::testing::Each(::testing::Pair(::testing::_, 30))));
}

TEST_F(Finishing, HdrPutsWhiteAt203NitsAndHighlightsAboveIt) {
  const std::string white = "palette: [white, white], interior: white, outline: 0";
  ASSERT_EQ(render(still("size: 64x36, hdr: pq", white + ", relief: 0"), "--codec ffv1 -o white.mkv").status, 0);
  EXPECT_NEAR(nits_of(luma_range("white.mkv").second), 203, 2);
  ASSERT_EQ(render(still("size: 64x36, hdr: hlg", white + ", relief: 0"), "--codec ffv1 -o hlg.mkv").status, 0);
  EXPECT_NEAR(luma_range("hlg.mkv").second, 0.75, 0.002);
  for (const char* highlight : {", gloss: 1", ", glow: 1"}) {
    ASSERT_EQ(render(still("size: 192x108, hdr: pq", white + highlight), "--codec ffv1 -o bright.mkv").status, 0);
    EXPECT_THAT(nits_of(luma_range("bright.mkv").second), ::testing::AllOf(::testing::Gt(300), ::testing::Le(1010)))
        << highlight;
  }
  for (const char* output : {"-o a.gif", "-o a/%d.png", "--codec h264 -o a.mp4"})
    EXPECT_THAT(render(still("hdr: pq"), output).errors, ContainsRegex("HDR; .*video.hdr")) << output;
}

TEST_F(Finishing, LightLevelsAndTheSphereSurviveJoining) {
  for (const int part : {1, 2})
    ASSERT_EQ(
        render(still("size: 64x32, hdr: pq, projection: 360"), fmt::format("--part {0}/2 -o {0}.mp4", part)).errors,
        "");
  ASSERT_EQ(shell("mandelreel join 1.mp4 2.mp4 -o a.mp4").status, 0);
  for (const auto type :
       {AV_PKT_DATA_SPHERICAL, AV_PKT_DATA_MASTERING_DISPLAY_METADATA, AV_PKT_DATA_CONTENT_LIGHT_LEVEL})
    EXPECT_NE(side_data("a.mp4", type), "") << type;
  const av::Input input("a.mp4");
  const AVCodecParameters& codec = *video_of(input, "a.mp4").codecpar;
  EXPECT_EQ(std::tuple(codec.color_trc, codec.color_primaries, codec.color_space, codec.codec_tag),
            std::tuple(AVCOL_TRC_SMPTE2084, AVCOL_PRI_BT2020, AVCOL_SPC_BT2020_NCL, MKTAG('h', 'v', 'c', '1')));
  EXPECT_THAT(shell("mandelreel join 1.mp4 2.mp4 -o a.gif").errors, HasSubstr("cannot hold HDR"));
}

TEST_F(Finishing, ASphereShowsEachDirectionsPointAndReusesTheDivesTiles) {
  const Size size{256, 128};
  const std::string head = "fractal: {iterations: 300}\ncolouring: {cycle: 60, outline: 0, relief: 0}\n";
  const std::string keys =
      "keyframes: [{centre: [-0.75, 0.3], zoom: 4, rotation: 30, ease: linear}, {time: 1, zoom: 8}]";
  TestFilm set("video: {projection: 360, size: 256x128, fps: 10}\n" + head + keys);
  const std::vector<Picture> frames = set.all();
  for_each_target([&] { EXPECT_GT(psnr(set.still(0, size), frames[0]), 50); });
  EXPECT_LT(
      set.tiles.work().effort.samples, 3 * [&] {
        TestFilm first("video: {projection: 360, size: 256x128, fps: 10}\n" + head + keys);
        first.frame(0);
        return first.tiles.work().effort.samples;
      }());
  EXPECT_GT(psnr(frames[0], shrunk(set.still(0, {1024, 512}), 4)), 27);
  for (const auto& [x, y] : {std::pair{128, 10}, {0, 30}, {255, 30}, {40, 100}, {90, 0}, {200, 0}}) {
    const Complex down = SphereMap::offset(SphereMap::longitude(x, size), SphereMap::latitude(y, size));
    const Complex c = Complex{-0.75, 0.3} + conj(down) * turn(-30);
    const Srgb flat = TestFilm(head + fmt::format("keyframes: [{{centre: [{}, {}], zoom: 200}}]", c.re, c.im))
                          .still(0, {1, 1})
                          .get(0, 0);
    EXPECT_NEAR(frames[0].get(x, y).z, flat.z, 0.06) << x << ' ' << y;
  }
}

TEST_F(Finishing, APipeGetsOnlyY4mAndMayCloseEarly) {
  const Outcome whole = render(still("size: 32x18"), "-o -");
  const std::string header = "YUV4MPEG2 W32 H18 F6:1 Ip A1:1 C420jpeg XYSCSS=420JPEG XCOLORRANGE=LIMITED\n";
  EXPECT_THAT(whole.output, ::testing::StartsWith(header + "FRAME\n"));
  EXPECT_EQ(whole.output.size(), header.size() + std::size_t{6} * (6 + 32 * 18 * 3 / 2));
  const Outcome cut =
      shell("{ mandelreel render a.yaml -q --size 360p --set video.duration=3600 -o -; echo $? >&2; } | head -c 9");
  EXPECT_EQ(cut.output + cut.errors, "YUV4MPEG20\n");
  EXPECT_THAT(listing(), ::testing::Each(::testing::Not(HasSubstr("-"))));
}

TEST_F(Finishing, AnyEncoderIsReachedOrRefusedBeforeAnyWork) {
  for (const char* options : {"--encoder mpeg4 --encoder-option bf=2", "--encoder utvideo", "--encoder png",
                              "--encoder libx264 --encoder-option tune=film"}) {
    ASSERT_EQ(render(still("size: 64x36"), fmt::format("{} --set video.duration=10 -o a.mkv", options)).errors, "")
        << options;
    const VideoInfo facts = inspect_video("a.mkv");
    EXPECT_EQ(facts.frames, 60) << options;
    decode_frames({{{"a.mkv", 60}}}, facts.size, 59, [&](const Picture& picture, std::int64_t) {
      EXPECT_GT(psnr(picture, TestFilm(still("size: 64x36")).frame(0)), 20) << options;
    });
  }
  for (const auto& [options, message] : {std::pair{"--encoder libx246", "did you mean 'libx264'"},
                                         {"--encoder aac", "no video encoder"},
                                         {"--encoder-option tuna=1", "has no option 'tuna'"},
                                         {"--encoder utvideo", "goes in a .mp4"},
                                         {"--encoder mpeg4 --codec vp9", "give one of them"}}) {
    const Outcome outcome = render(still("size: 64x36"), fmt::format("{} -o new/a.mp4", options));
    EXPECT_EQ(outcome.status, 2) << options;
    EXPECT_THAT(outcome.errors, HasSubstr(message));
  }
  EXPECT_FALSE(std::filesystem::exists("new"));
}

TEST_F(Finishing, ExrHoldsLinearLight) {
  const std::string grey = "palette: ['#808080', '#808080'], interior: '#808080', outline: 0, relief: 0";
  ASSERT_EQ(render(still("size: 40x20, hdr: pq", grey + ", brightness: 8"), "-o f/%d.exr").status, 0);
  ASSERT_EQ(shell("mandelreel frame a.yaml -o still.exr").status, 0);
  for (const char* name : {"f/5.exr", "still.exr"}) {
    av::Decoder decoder(name, AVMEDIA_TYPE_VIDEO);
    const AVFrame& frame = *decoder.next();
    // Newer FFmpegs leave half floats as they are.
    const std::uint8_t* row = frame.data[0] + 19 * frame.linesize[0];
    const int half = row[2 * 39] | row[2 * 39 + 1] << 8;
    const double green = frame.format == AV_PIX_FMT_GBRPF32 ? reinterpret_cast<const float*>(row)[39]
                                                            : std::ldexp(1024 + half % 1024, half / 1024 - 25);
    EXPECT_NEAR(green, 8 * 0.21586, 0.003) << name;
  }
}

TEST_F(Finishing, APauseLengthensTheLastFrameAndAddsNone) {
  const std::string dive = "keyframes: [{}, {time: 1, zoom: 2}]\nvideo: {size: 32x18, fps: 5, pause: 2}";
  ASSERT_EQ(render(dive, "-o a.gif").status, 0);
  av::Input input("a.gif");
  std::vector<std::int64_t> delays;
  while (const av::Packet packet = input.next(video_of(input, "a.gif"))) delays.push_back(packet->duration);
  EXPECT_THAT(delays, ::testing::ElementsAre(20, 20, 20, 20, 220));
  ASSERT_EQ(render(dive, "-o a.webp").status, 0);
  const std::string webp = read_file("a.webp");
  EXPECT_EQ(webp.substr(webp.rfind("ANMF") + 20, 3), std::string("\x98\x08\0", 3));
}

}  // namespace
}  // namespace mandelreel::testing
