#include <sstream>

#include "io/image/png.h"
#include "io/import/embedded.h"
#include "io/text/draw_text.h"
#include "support/support.h"

namespace mandelreel::testing {
namespace {

TEST(Png, KeepsPixelsAndTheViewAtBothDepths) {
  for (const int bits : {8, 16}) {
    Picture picture({77, 5}, bits);
    for (int x = 0; x < 77; ++x) picture.fill({x, 0, 1, 5}, Srgb{1, 1, 1} * (x / 77.0));
    std::string bytes;
    png_writer({picture.size, bits, false, "Re: 1"}, [&](std::string_view more) { bytes += more; })->write(picture);
    EXPECT_TRUE(same_pixels(decode_png(bytes), picture));
    EXPECT_TRUE(same_pixels(decode_png(encode_png(picture, true)), picture));
    std::istringstream file(bytes);
    EXPECT_EQ(carried_bytes(file), "Re: 1");
    EXPECT_THROW(decode_png(bytes.substr(0, bytes.size() / 2)), ValueError);
  }
}

TEST(TextStyle, DrawsTheSameInStripsAsWhole) {
  Picture whole({90, 30}, 8);
  Picture pieced = whole;
  const TextStyle style{14, {1, 1, 1}};
  draw_text(whole, "2.5×10²⁸", -3, 24, style);
  for (const int top : {0, 15}) {
    Picture strip({90, 15}, 8, top);
    draw_text(strip, "2.5×10²⁸", -3, 24, style);
    pieced.paste(strip, 0, top);
  }
  EXPECT_TRUE(same_pixels(whole, pieced));
  EXPECT_LT(psnr(whole, Picture({90, 30}, 8)), 15);
}

}  // namespace
}  // namespace mandelreel::testing
