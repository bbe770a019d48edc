#include "io/import/pasted.h"

#include "support/support.h"

namespace mandelreel::testing {
namespace {

TEST(Pasting, ReadsEachAddressAndSpellingByItsOwnConventions) {
  // A zoom of 0 is one that the text does not give.
  for (const auto& [text, zoom] : std::initializer_list<std::pair<const char*, double>>{
           {"centre: [-0.745, 0.113], zoom: 1e6", 1e6},
           {"- time: 3\n  center: {re: −0.745, im: 0.113}\n  zoom: 8\n  palette: ice", 8},
           {"Re: -0.745 Im: 0.113 Zoom: 8", 8},
           {"-0.745, 0.113, 50", 50},
           {"-0.745 + 0.113i", 0},
           {"centre: -0.745+0.113i, zoom: 2.5 × 10^6", 2.5e6},
           {"centre: [-0.745, 0.113], zoom: 100x", 100},
           {"Re = -0.745\nIm = 0.113\nMagnification = 1.5e9", 1.5e9},
           {"Re: -0.745\nIm: 0.113\nMagnification: 70", 70},
           {"Real: -0.745\nImaginary: 0.113\nZoom: 3.5 × 10²²", 3.5e22},
           {"-0.745 + 0.113 i, 2.25×", 2.25},
           {"x=-0.745 y=0.113 r=0.001", 2000},
           {"https://a.example/?pos=-0.745%2C0.113&zoom=3", 0},
           {"/v2/?x=-0.745&y=0.113", 0},
           {"https://a.example/v2/?x=-0.745&y=0.113&r=0.001", 2000},
           {"https://mandelbrot.site/?re=-0.745&im=0.113&z=10", 4 * 32768 / 900.0},
           {"https://mandelbrot.page/?z=25&c=,-0.745+0.113i", 4 * 25 * 5 / 3.0},
           {"https://mandelbrot.ophir.dev/#%7B%22pos%22:{\"x\":-0.745,\"y\":0.113},\"zoom\":9000}", 40},
           {"https://a.example/web_mandelbrot.html#-0.745;0.113;0.02;1000", 100},
           {"https://a.example/m/#zoom=0.08,0.04&lookAt=-0.745,0.113&iterations=85", 100},
           {"https://a.example/mandelbrot-maps/#/m@-0.745,0.113,50,0/j@0,0,0.5,0", 100}}) {
    const Pasted pasted = parse_pasted(text);
    EXPECT_EQ(pasted.location.centre, point("-0.745", "0.113")) << text;
    EXPECT_NEAR(pasted.has_zoom ? pasted.location.zoom.narrow() : 0, zoom, zoom * 1e-9) << text;
  }
}

TEST(Pasting, MirrorsNothingThatWasTyped) {
  for (const char* text : {"-0.75 - 0.1 i", "Re: -0.75\nIm: -0.1\nZoom: 5"}) {
    EXPECT_EQ(parse_pasted(text).location.centre, point("-0.75", "-0.1")) << text;
    EXPECT_FALSE(parse_pasted(text).has_formula) << text;
  }
}

TEST(Pasting, RefusesWhatIsNoPlace) {
  for (const char* text :
       {"see you at 3 or 4", "", "3", "1 2 3 4", "hi", "https://a.example/2024/11", "https://a.example/?page=2&n=3",
        "https://a.example/?x=AQ&y=Ag&r=3", "0.1, 0.2, -5", "zoom: 3", "centre: [0, 1], zoom: 1,000,000",
        "centre: [0, 1], zoom: deep", "https://mandelbrot.site/?z=%"})
    EXPECT_THROW(parse_pasted(text), InputError) << text;
}

using PastingFiles = InFolder;

TEST_F(PastingFiles, GivesWhatTheFileGives) {
  for (const auto& [name, text] :
       {std::pair{"a.kfr", "Re: -0.7\r\nIm: 0.2\r\nZoom: 1E3\r\nRotateAngle: 30\r\nIterations: 500\r\n"},
        {"a.f3.toml",
         "program = \"fraktaler-3\"\nlocation.real = \"-0.7\"\nlocation.imag = \"0.2\"\nlocation.zoom = \"9\"\n"},
        {"b.f3.toml", "[location]\nreal = \"-0.7\"\nimag = \"0.2\"\nzoom = \"9\"\n[transform]\nrotate = 20\n"},
        {"a.toml", "real = \"-0.7\"\nimag = \"0.2\"\nzoom = \"1E3\"\niterations = 900\nrotate = 15\n"},
        {"a.ini", "[location]\nreal = -0.7\nimag = 0.2\nzoom = 1e3\ndepth = 800\n"},
        {"a.par", "a { reset type=mandel center-mag=-0.7/0.2/50/1/40 }\n"}}) {
    write_file(name, text);
    EXPECT_EQ(format_kfr(parse_pasted(text).location), format_kfr(read_location(name))) << name;
  }
}

}  // namespace
}  // namespace mandelreel::testing
