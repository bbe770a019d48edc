#include "io/import/captions.h"

#include <fmt/format.h>

#include "base/text.h"
#include "base/text_encoding.h"
#include "support/support.h"
#include "support/test_film.h"

namespace mandelreel::testing {
namespace {

class Captions : public InFolder {
 protected:
  static std::string markup(CueFormat format, const std::string& cue) {
    const std::string events = parse_cues("00:00:00.000 --> 00:00:01.000\n" + cue, format, "a");
    return std::string(trim(events.substr(events.find("Default,") + 8)));
  }

  static Film scene_with(const std::string& captions, const std::string& more = "") {
    return film_of(fmt::format("video: {{size: 540x960, captions: {}, {}}}\nkeyframes: [{{}}]", captions, more));
  }

  /// The rectangle around all that is drawn.
  static Rect extent_of(const std::string& captions) {
    std::array bounds{540, 960, 0, 0};
    for (const GlyphMask& mask : scene_with(captions).video.captions->at(0.5, {0, 0, 540, 960}))
      bounds = {std::min(bounds[0], mask.rect.x), std::min(bounds[1], mask.rect.y),
                std::max(bounds[2], mask.rect.right()), std::max(bounds[3], mask.rect.bottom())};
    return {bounds[0], bounds[1], bounds[2] - bounds[0], bounds[3] - bounds[1]};
  }
};

TEST_F(Captions, ShowEveryWordAndNoMarkup) {
  for (const CueFormat format : {CueFormat::subrip, CueFormat::webvtt}) {
    for (const auto& [cue, expected] : std::initializer_list<std::pair<const char*, const char*>>{
             {" \ndown<00:00:00.700><c> we</c><c.colorE5E5E5> go</c>", "down we go"},
             {R"(<font face="Arial" size="48">{\an8}Top</font>)", R"({\an8}Top)"},
             {R"(<i>a</i>{\fad(1,1)\an7\pos(1,2)}b{\i1}{y:i})", R"({\an7}{\i1}a{\i0}b)"},
             {R"(<B>a</B><br/>b\Nc <i.loud>d</i>)", R"({\b1}a{\b0}\Nb\Nc {\i1}d{\i0})"},
             {R"(<font color="#0080ff">a</font> <font color=red>b)", R"({\c&Hff8000&}a{\c} {\c&H0000ff&}b)"},
             {R"(<v Ann>a</v> <span style="x">b</span> <em>c</em> <x1>d</x1>)", "a b c d"},
             {"It&#x27;s &apos;caf&eacute;&apos; &#8212; &check;&#150; &amp;lt; &lt;i&gt; &#123;",
              R"(It's 'café' — ✓– &lt; <i> \{)"},
             {"I <3 AT&T, a < b > c, <sighs> &nonesuch; {loudly}",
              R"(I <3 AT&T, a < b > c, <sighs> &nonesuch; \{loudly\})"},
             {"3 --> 4\n1984", R"(3 --> 4\N1984)"}}) {
      EXPECT_EQ(markup(format, cue), expected);
    }
  }
  EXPECT_EQ(markup(CueFormat::subrip, "\none\n\ntwo\n"), R"(one\Ntwo)");
  EXPECT_EQ(markup(CueFormat::webvtt, "one\n \ntwo\n\nNOTE three"), R"(one\Ntwo)");
}

TEST_F(Captions, FollowAWebVttFilesOtherBlocks) {
  write_file("a.vtt",
             "WEBVTT\nKind: captions\n\nSTYLE\n::cue { color: red }\n\nfirst\n00:01.000 --> 00:02.000 line:0\none\n "
             "\nsecond\n00:02.000 --> 00:03.000\ntwo");
  std::vector<std::string> warnings;
  EXPECT_EQ(read_captions("a.vtt", "", warnings), ass_event(1, 2, "one") + ass_event(2, 3, "two"));
}

TEST_F(Captions, InAnOldEncodingAreReadRightlyWithAWarning) {
  for (const auto& [encoding, words] : std::initializer_list<std::pair<const char*, const char*>>{
           {"WINDOWS-1251", "Всё глубже и глубже в спираль, где каждый виток скрывает другой мир"},
           {"GBK", "我们沿着这条螺旋一直向下走去，每一圈里面都藏着另一个世界"},
           {"SHIFT_JIS", "この渦をどこまでも下りていくと、別の世界が見えてきます"},
           {"ISO-2022-JP", "この渦をどこまでも下りていく"},
           {"WINDOWS-1252", "L’étoile"}}) {
    if (on_windows() && !transcode("", "UTF-8", encoding)) continue;  // Wine has no ISO 2022.
    write_file("a.srt", encode_text(std::string("1\n00:00:00,000 --> 00:00:01,000\n") + words, {encoding}));
    std::vector<std::string> warnings;
    EXPECT_EQ(read_captions("a.srt", encoding, warnings), ass_event(0, 1, words));
    EXPECT_TRUE(warnings.empty());
    EXPECT_EQ(read_captions("a.srt", "", warnings), ass_event(0, 1, words));
    EXPECT_THAT(warnings, ::testing::ElementsAre(ContainsRegex("not UTF-8.*encoding: ")));
  }
  EXPECT_THAT(refusal_of([] { scene_with("{file: a.srt, encoding: klingon}"); }),
              HasSubstr("there is no encoding 'klingon'"));
  EXPECT_THAT(refusal_of([] { scene_with("{file: a.srt, encoding: utf-8}"); }), HasSubstr("it is not in the encoding"));
}

TEST_F(Captions, KeepEveryLetterAsWindowsSavedThem) {
  // Each file is named by the standard, and saved in the code page that people use for it. None ends with a newline.
  for (const auto& [named, saved, words] : std::initializer_list<std::array<const char*, 3>>{
           {"shift_jis", "CP932", R"({\an8}①この渦をどこまでも下りていく～)"},
           {"", "CP932", R"({\an8}①この渦をどこまでも下りていくと、別の世界が見えてきます)"},
           {"euc-jp", "EUC-JP-MS", "①この渦"},
           {"gb2312", "GBK", "螺旋的裏面"},
           {"euc-kr", "CP949", "똠방각하"},
           {"latin1", "WINDOWS-1252", "“déjà”"},
           {"windows-1255", "WINDOWS-1255", "שלום עולם"},
           {"windows-1258", "WINDOWS-1258", "Xin chao cac ban"}}) {
    if (on_windows() && named == std::string_view("euc-jp")) continue;  // Its code page lacks the circled digits.
    write_file("a.srt", transcode(std::string("1\n00:00:00,000 --> 00:00:01,000\n") + words, "UTF-8", saved).value());
    std::vector<std::string> warnings;
    EXPECT_EQ(read_captions("a.srt", named, warnings), ass_event(0, 1, words)) << saved;
  }
  for (const char* encoding : {"johab", on_windows() ? "shift_jis" : "shift_jisx0213"})
    EXPECT_EQ(decode_text(R"(a\Nb)", encoding).text, R"(a\Nb)");
  EXPECT_EQ(decode_text(std::string(100'000, '\xe9'), "windows-1252").text.size(), 200'000);
}

TEST_F(Captions, WithoutSpacesWrap) {
  const int line = extent_of("[{text: 我们}]").height;
  for (const char* text : {"我们沿着这条螺旋一直向下走去，每一圈里面都藏着另一个世界。",
                           "https://example.org/a/very/long/address/with/no/space/in/it"}) {
    const Rect extent = extent_of(fmt::format("[{{text: '{}'}}]", text));
    EXPECT_GT(extent.x, 15);
    EXPECT_LT(extent.right(), 525);
    EXPECT_GT(extent.height, 1.6 * line);
    EXPECT_LT(extent.height, 3.5 * line);
  }
}

TEST_F(Captions, WarnOfLettersThatOnlyAColourFontHasButNotOfGenericFonts) {
  EXPECT_THAT(scene_with("[{text: \"\\U0001FAE0\"}]").warnings, ::testing::ElementsAre(HasSubstr("U+1FAE0")));
  std::set<int> widths;
  for (const std::string font : {"serif", "sans-serif", "Monospace"}) {
    const std::string captions = "[{text: illicit little lilies, font: " + font + "}]";
    EXPECT_TRUE(scene_with(captions).warnings.empty()) << font;
    widths.insert(extent_of(captions).width);
  }
  EXPECT_EQ(widths.size(), 3);
}

TEST_F(Captions, KeepClearOfTheOverlay) {
  const auto picture = [](const std::string& video) {
    return TestFilm("video: {" + video + "}\nfractal: {iterations: 9}\nkeyframes: [{centre: [0, 0], zoom: 100}]")
        .still(0, {640, 360});
  };
  const auto light_in = [](const Picture& shown, int from, int to) {
    double sum = 0;
    for (int i = 640 * from; i < 640 * to; ++i) sum += shown.get(i % 640, i / 640).y;
    return sum;
  };
  for (const std::string overlay : {"overlay: zoom", "overlay: scale"}) {
    for (const std::string caption : {"text: Low, at: bottom-left", "text: Here, at: [0.1, 0.94]",
                                      "text: \"One line\\nand a second\", at: bottom-left"}) {
      const std::string captions = "captions: [{" + caption + "}]";
      const Picture both = picture(fmt::format("{}, {}", overlay, captions));
      EXPECT_EQ(light_in(both, 330, 360), light_in(picture(overlay), 330, 360)) << overlay << caption;
      EXPECT_NEAR(light_in(both, 0, 330), light_in(picture(captions), 0, 360), 1) << overlay << caption;
    }
  }
}

TEST_F(Captions, MixTitlesWithFiles) {
  write_file("a.srt", "1\n00:00:01,000 --> 00:00:02,000\none");
  write_file("b.ass", caption_script({16, 9}, ass_event(2, 3, "two")));
  const Film scene = scene_with("[{text: Title, to: 1}, {file: a.srt, encoding: latin1}, b.ass]");
  for (const double time : {0.5, 1.5, 2.5, 3.5})
    EXPECT_EQ(scene.video.captions->at(time, {0, 0, 540, 960}).empty(), time > 3);
}

}  // namespace
}  // namespace mandelreel::testing
