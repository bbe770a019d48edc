#include "director/compose/starter_scene.h"

#include <fmt/format.h>

#include "director/compose/opening.h"

namespace mandelreel {

std::string starter_scene(const DiveStyle& style) {
  const CommentedShot opening = opening_shot({}, style);
  return fmt::format(
      R"(# A Mandelreel scene. Only 'keyframes' is required.
#   mandelreel preview scene.yaml     a contact sheet, in seconds
#   mandelreel render scene.yaml      the video
version: 1
video:
  size: 720p         # or 1920x1080, 360p, 1080p, 4k, square, vertical
  fps: 30
  quality: standard  # draft, standard, high, master
{}keyframes:
  - time: 0          # seconds
    centre: [-0.5, 0]
    zoom: 1          # the picture is 4 / zoom units high
{}  - time: 20
    # Every digit is kept. A zoom of 1e10 needs about 13 of them.
    centre: [-0.743643887037158704752, 0.131825904205311970493]
    zoom: 1e10
    # rotation: 90   # degrees anticlockwise
    # palette: ice   # colours change between keyframes too
)",
      colouring_lines(opening),
      style.terrain ? fmt::format("    tilt: {}         # degrees from straight down\n", cruising_tilt) : "");
}

}  // namespace mandelreel
