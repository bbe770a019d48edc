#include "render/view/viewer.h"

#include "support/support.h"

namespace mandelreel::testing {
namespace {

TEST(Viewer, IteratesNothingForNewColoursAndGivesWhatAFreshOneWould) {
  for (const bool on_path : {true, false}) {
    const ViewRequest request{{point("0", "1"), FloatExp(1e20)}, 0, on_path, {96, 64}};
    const auto scene = [](const std::string& colouring) {
      return std::make_shared<const Shot>(
          shot_of("colouring: {" + colouring + "}\nkeyframes: [{centre: [0, 1], zoom: 1e20}]"));
    };
    Viewer viewer;
    Viewport viewport;
    viewer.picture(scene("relief: 0, layers: [{method: stripes}]"), request, viewport);
    const std::uint64_t samples = viewport.renderer.value().tiles().work().effort.samples;
    for (const char* colouring :
         {"palette: [red, blue]", "gloss: 1, glow: 1", "layers: [{method: stripes, mode: screen}]"}) {
      const Picture kept = viewer.picture(scene(colouring), request, viewport);
      EXPECT_EQ(viewport.renderer.value().tiles().work().effort.samples, samples) << colouring;
      Viewport fresh;
      EXPECT_GT(psnr(kept, Viewer().picture(scene(colouring), request, fresh)), 50) << colouring;
    }
  }
}

}  // namespace
}  // namespace mandelreel::testing
