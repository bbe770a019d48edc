#include <lcms2.h>
#include <zlib.h>

#include <random>

#include "base/text.h"
#include "io/image_file/image_decoder.h"
#include "io/image_file/read_image.h"
#include "support/support.h"

namespace mandelreel::testing {
namespace {

using namespace std::string_literals;
using Levels = std::array<int, 4>;

std::string big_endian_bytes(std::initializer_list<std::uint32_t> values) {
  std::string bytes;
  for (const std::uint32_t value : values) {
    for (int shift = 24; shift >= 0; shift -= 8) bytes += static_cast<char>(value >> shift);
  }
  return bytes;
}

std::string deflated(const std::string& bytes) {
  std::string packed(compressBound(static_cast<uLong>(bytes.size())), '\0');
  uLongf length = static_cast<uLong>(packed.size());
  compress2(reinterpret_cast<Bytef*>(packed.data()), &length, reinterpret_cast<const Bytef*>(bytes.data()),
            static_cast<uLong>(bytes.size()), 1);
  return packed.substr(0, length);
}

std::string png_chunk(const std::string& type, const std::string& data) {
  const std::string body = type + data;
  const uLong sum = crc32(0, reinterpret_cast<const Bytef*>(body.data()), static_cast<uInt>(body.size()));
  return big_endian_bytes({static_cast<std::uint32_t>(data.size())}) + body +
         big_endian_bytes({static_cast<std::uint32_t>(sum)});
}

/// A PNG of these rows. `kind` is its colour type, and the other chunks go before and after the pixels.
std::string png_of(std::uint32_t width, char bits, char kind, const std::vector<std::string>& rows,
                   const std::string& before = "", const std::string& after = "") {
  std::string pixels;
  for (const std::string& row : rows) pixels += '\0' + row;
  return "\x89PNG\r\n\x1a\n" +
         png_chunk("IHDR",
                   big_endian_bytes({width, static_cast<std::uint32_t>(rows.size())}) + bits + kind + "\0\0\0"s) +
         before + png_chunk("IDAT", deflated(pixels)) + after + png_chunk("IEND", "");
}

std::string repeated_bytes(const std::string& bytes, int count) {
  std::string all;
  for (int i = 0; i < count; ++i) all += bytes;
  return all;
}

std::string exif_with(char orientation) {
  return "MM\0*\0\0\0\x08\0\x01\x01\x12\0\x03\0\0\0\x01\0"s + orientation + "\0\0\0\0\0\0"s;
}

/// A texel in sRGB's levels, and its opacity.
Levels levels_at(const Texture& texture, int x = 0, int y = 0) {
  const Texture::Texel texel = texture.texel(x, y);
  const Srgb colour = to_srgb({texel[0], texel[1], texel[2]});
  const auto level = [](double share) { return static_cast<int>(std::lround(share * 255)); };
  return {level(colour.x), level(colour.y), level(colour.z), level(texel[3])};
}

Levels first_levels(const std::string& bytes, const std::string& extension = "") {
  return levels_at(decode_image(bytes, extension).texture);
}

auto near_levels(const Levels& wanted, int within) {
  return ::testing::Pointwise(::testing::DoubleNear(within), std::vector<double>(wanted.begin(), wanted.end()));
}

using ImageFile = InFolder;

const Path saved_images = Path(SOURCE_FOLDER) / "tests/io/images";

TEST_F(ImageFile, KeepsEveryLevelOfEveryKindOfPng) {
  std::string ramp;
  for (int level = 0; level < 256; ++level) ramp += static_cast<char>(level);
  const Texture greys = decode_image(png_of(256, 8, 0, {ramp}), "").texture;
  for (int level = 0; level < 256; ++level) ASSERT_EQ(levels_at(greys, level), (Levels{level, level, level, 255}));
  EXPECT_EQ(first_levels(png_of(1, 8, 4, {"\x28\x80"})), (Levels{40, 40, 40, 128}));
  EXPECT_EQ(first_levels(png_of(1, 16, 0, {"\x28\x28"})), (Levels{40, 40, 40, 255}));
  EXPECT_EQ(first_levels(png_of(1, 2, 0, {"\x40"})), (Levels{85, 85, 85, 255}));
  EXPECT_EQ(first_levels(png_of(2100, 8, 0, {std::string(2100, 40)})), (Levels{40, 40, 40, 255}));
  EXPECT_EQ(first_levels(png_of(2100, 8, 3, {std::string(2100, 0)},
                                png_chunk("PLTE", "\x1e\xc8\x3c") + png_chunk("tRNS", "\x40"))),
            (Levels{30, 200, 60, 64}));
}

TEST_F(ImageFile, FollowsAPngsColourTags) {
  const auto with = [](const std::string& tags, const std::string& pixel = "\x37\x37\x37") {
    return first_levels(png_of(1, 8, 2, {pixel}, tags));
  };
  const std::string linear = png_chunk("gAMA", big_endian_bytes({100000}));
  EXPECT_EQ(with(linear), (Levels{128, 128, 128, 255}));
  EXPECT_EQ(with(png_chunk("gAMA", big_endian_bytes({45455})), "\x08\x08\x08"), (Levels{8, 8, 8, 255}));
  EXPECT_EQ(with(png_chunk("sRGB", "\0"s) + linear), (Levels{55, 55, 55, 255}));
  // Display P3's (117, 251, 76) is sRGB's green, as CSS Color 4 gives it.
  const std::string green = "\x75\xfb\x4c";
  const auto is_green = ::testing::ElementsAre(::testing::Lt(8), 255, ::testing::Lt(8), 255);
  EXPECT_THAT(with(png_chunk("cICP", "\x0c\x0d\0\x01"s), green), is_green);
  EXPECT_THAT(with(png_chunk("cHRM", big_endian_bytes({31270, 32900, 68000, 32000, 26500, 69000, 15000, 6000})), green),
              is_green);
  // BT.2408 puts white at 58% of PQ and 75% of HLG, and a grey card at 38% of both.
  EXPECT_THAT(with(png_chunk("cICP", "\x09\x10\0\x01"s), "\x94\x94\x94"), near_levels({255, 255, 255, 255}, 1));
  EXPECT_THAT(with(png_chunk("cICP", "\x09\x12\0\x01"s), "\xbf\xbf\xbf"), near_levels({255, 255, 255, 255}, 1));
  for (const char curve : {'\x10', '\x12'})
    EXPECT_THAT(with(png_chunk("cICP", "\x09"s + curve + "\0\x01"s), "\x61\x61\x61"),
                near_levels({100, 100, 100, 255}, 2));
}

TEST_F(ImageFile, ConvertsByAProfileAsLittleCmsDoes) {
  using Profile = std::unique_ptr<void, decltype(&cmsCloseProfile)>;
  const std::unique_ptr<cmsToneCurve, decltype(&cmsFreeToneCurve)> curve(cmsBuildGamma(nullptr, 1.8), cmsFreeToneCurve);
  const std::array curves{curve.get(), curve.get(), curve.get()};
  const cmsCIExyY white{0.3127, 0.329, 1};
  const cmsCIExyYTRIPLE primaries{{0.64, 0.33, 1}, {0.21, 0.71, 1}, {0.15, 0.06, 1}};
  const Profile wide(cmsCreateRGBProfile(&white, &primaries, curves.data()), cmsCloseProfile);
  const Profile srgb(cmsCreate_sRGBProfile(), cmsCloseProfile);
  std::string saved(4096, '\0');
  auto length = static_cast<cmsUInt32Number>(saved.size());
  ASSERT_TRUE(cmsSaveProfileToMem(wide.get(), saved.data(), &length));
  saved.resize(length);

  std::string pixels(3000, '\0');
  std::ranges::generate(pixels, [random = std::mt19937(1)]() mutable { return static_cast<char>(random()); });
  std::vector<std::uint8_t> wanted(pixels.size());
  const std::unique_ptr<void, decltype(&cmsDeleteTransform)> transform(
      cmsCreateTransform(wide.get(), TYPE_RGB_8, srgb.get(), TYPE_RGB_8, INTENT_RELATIVE_COLORIMETRIC,
                         cmsFLAGS_NOOPTIMIZE),
      cmsDeleteTransform);
  cmsDoTransform(transform.get(), pixels.data(), wanted.data(), 1000);
  const LoadedImage image =
      decode_image(png_of(1000, 8, 2, {pixels}, png_chunk("iCCP", "a\0\0"s + deflated(saved))), "");
  EXPECT_THAT(image.warnings, ::testing::IsEmpty());
  for (int x = 0; x < 1000; ++x)
    ASSERT_THAT(levels_at(image.texture, x),
                near_levels({wanted[3 * x], wanted[3 * x + 1], wanted[3 * x + 2], 255}, 1));
  EXPECT_THAT(decode_image(png_of(1, 8, 2, {"abc"}, png_chunk("iCCP", "a\0\0"s + deflated("nonsense"))), "").warnings,
              ::testing::ElementsAre(unusable_profile));
}

TEST_F(ImageFile, IsTurnedByEachOrientation) {
  // The stored rows are abc and def.
  for (char orientation = 1; const std::string upright : {"abc/def/", "cba/fed/", "fed/cba/", "def/abc/", "ad/be/cf/",
                                                          "da/eb/fc/", "fc/eb/da/", "cf/be/ad/"}) {
    const Texture texture =
        decode_image(png_of(3, 8, 0, {"abc", "def"}, "", png_chunk("eXIf", exif_with(orientation++))), "").texture;
    std::string seen;
    for (int y = 0; y < texture.height(); ++y, seen += '/') {
      for (int x = 0; x < texture.width(); ++x) seen += static_cast<char>(levels_at(texture, x, y)[0]);
    }
    EXPECT_EQ(seen, upright);
  }
}

TEST_F(ImageFile, IsShrunkInLightAndByItsOpacity) {
  const auto shrunk_from = [](const std::string& two_pixels) {
    const Texture texture = decode_image(png_of(4096, 8, 6, {repeated_bytes(two_pixels, 2048)}), "").texture;
    EXPECT_EQ(texture.width(), 2048);
    return levels_at(texture, 7);
  };
  EXPECT_EQ(shrunk_from("\0\0\0\xff\xff\xff\xff\xff"s), (Levels{188, 188, 188, 255}));
  EXPECT_THAT(shrunk_from("\xff\0\0\xff\0\xff\0\0"s), near_levels({255, 0, 0, 127}, 1));
  EXPECT_EQ(shrunk_from("\x1e\xc8\x3c\0\x1e\xc8\x3c\0"s), (Levels{30, 200, 60, 0}));
}

TEST(ShrinkByArea, GivesEachPixelTheMeanOfWhatItCovers) {
  std::mt19937 random(2);
  for (int trial = 0; trial < 30; ++trial) {
    const auto up_to = [&](int most) { return 1 + static_cast<int>(random() % most); };
    const Size from{up_to(20), up_to(20)};
    const Size to{up_to(from.width), up_to(from.height)};
    const auto value = [](int x, int y) { return static_cast<float>((x * 7 + y * 13) % 10); };
    int rows = 0;
    const auto read = [&](int y, std::span<FloatPixel> row) {
      for (int x = 0; x < from.width; ++x) row[x] = {value(x, y)};
    };
    shrink_by_area(from, to, read, [&](int y, std::span<const FloatPixel> row) {
      EXPECT_EQ(y, rows++);
      // Each new pixel is `from` cells of a grid on which each old one is `to` cells.
      for (int x = 0; x < to.width; ++x) {
        double sum = 0;
        for (int cell = 0; cell < from.width * from.height; ++cell)
          sum +=
              value((x * from.width + cell % from.width) / to.width, (y * from.height + cell / from.width) / to.height);
        ASSERT_NEAR(row[x][0], sum / from.area(), 1e-4);
      }
    });
    EXPECT_EQ(rows, to.height);
  }
}

// images/make.sh saves one picture in many ways. Upright it is 32x48, with green above and blue below.
TEST_F(ImageFile, LooksTheSameHoweverItWasSaved) {
  int seen = 0;
  for (const std::string& name : listing(saved_images)) {
    if (name == "make.sh") continue;
    SCOPED_TRACE(name);
    if (on_windows() && has_word(".svg .avif .jxl", extension_of(name))) {
      EXPECT_THAT(refusal_of([&] { read_image_file(saved_images / name); }), HasSubstr("save it as a PNG"));
      continue;
    }
    const auto image = read_image_file(saved_images / name);
    const Texture& texture = image->texture;
    EXPECT_THAT(image->warnings, ::testing::IsEmpty());
    EXPECT_NEAR(1.0 * texture.width() / texture.height(), 32.0 / 48, 1e-3);
    const int opacity = name.starts_with("half-clear") ? 128 : 255;
    const int within = name.find("lossy") != std::string::npos || name.ends_with(".jpg") ? 4 : 1;
    const int x = texture.width() / 2;
    EXPECT_THAT(levels_at(texture, x, texture.height() / 5), near_levels({70, 200, 60, opacity}, within));
    EXPECT_THAT(levels_at(texture, x, texture.height() * 4 / 5), near_levels({60, 80, 180, opacity}, within));
    ++seen;
  }
  EXPECT_GE(seen, 20);
  if (on_windows()) return;
  EXPECT_EQ(read_image_file(saved_images / "half-clear.svg")->texture.height(), held_image_side);
}

TEST_F(ImageFile, InGreyKeepsItsRangeThroughFfmpeg) {
  EXPECT_EQ(first_levels("P5\n1 1\n65535\n\x28\x28", ".pgm"), (Levels{40, 40, 40, 255}));
  EXPECT_EQ(
      first_levels("P7\nWIDTH 1\nHEIGHT 1\nDEPTH 2\nMAXVAL 255\nTUPLTYPE GRAYSCALE_ALPHA\nENDHDR\n\x28\x80", ".pam"),
      (Levels{40, 40, 40, 128}));
}

TEST_F(ImageFile, IsReadByItsOwnNameAndItsOwnSignature) {
  std::filesystem::create_directory("my%20docs");
  write_file("logo1.bmp", png_of(1, 8, 0, {"a"}));
  for (const char* name :
       {"logo%d.bmp", "50%discount.jpg", "my%20docs/a%[1].png", on_windows() ? "a.%d" : "a*.%d", "none"}) {
    write_file(name, read_file(saved_images / "plain.bmp"));
    EXPECT_EQ(levels_at(read_image_file(name)->texture), (Levels{70, 200, 60, 255})) << name;
  }
}

TEST_F(ImageFile, ThatCannotBeReadIsRefusedByNameOrWarnedOf) {
  const std::string huge = "\x89PNG\r\n\x1a\n" + png_chunk("IHDR", big_endian_bytes({20000, 20000}) + "\x08\0\0\0\0"s) +
                           png_chunk("IDAT", "");
  const std::string heic =
      big_endian_bytes({16}) + "ftypheic" + big_endian_bytes({0, 16}) + "meta" + big_endian_bytes({0}) + "hvcC";
  for (const auto& [bytes, said] : {std::pair{huge, "it is 20000x20000, and a picture has at most 268 million pixels"},
                                    {heic, "it is a HEIC; save it as a PNG or a JPEG"},
                                    {png_of(9, 8, 0, {"123456789"}).substr(0, 45), "it ends early; save it"},
                                    {"", "; save it as a PNG or a JPEG"}}) {
    write_file("a.png", bytes);
    EXPECT_THAT(refusal_of([] { read_image_file("a.png"); }), ::testing::AllOf(HasSubstr("'a.png'"), HasSubstr(said)));
  }
  for (const auto& [field, said] : {std::pair{"\x01\x03\0\x03\0\0\0\x01\0\x07"s, "a TIFF with JPEG compression"},
                                    {"\x01\x42\0\x03\0\0\0\x01\0\x20"s, "a TIFF of tiles"}})
    EXPECT_THAT(refusal_of([bytes = "MM\0*\0\0\0\x08\0\x01"s + field] { decode_image(bytes, ".tif"); }),
                HasSubstr(said));
  std::filesystem::resize_file("a.png", max_image_file_bytes + 1);
  EXPECT_THAT(refusal_of([] { read_image_file("a.png"); }), HasSubstr("over the limit of 1024 MiB"));
  const std::string photo = read_file(saved_images / "turned.jpg");
  write_file("cut.jpg", photo.substr(0, photo.size() - 12));
  EXPECT_THAT(film_of("annotations: [{image: cut.jpg}]\nkeyframes: [{}]").warnings,
              ::testing::ElementsAre(ContainsRegex(":1:.*'cut.jpg' is damaged or cut short")));
  if (on_windows()) return;
  const std::string linking =
      R"(<svg xmlns="http://www.w3.org/2000/svg" width="9" height="1"><image href="a.png"/></svg>)";
  EXPECT_THAT(decode_image(linking, ".svg").warnings,
              ::testing::ElementsAre(HasSubstr("links to another picture"), HasSubstr("wholly transparent")));
}

}  // namespace
}  // namespace mandelreel::testing
