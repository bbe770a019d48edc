#include "director/timing/haste.h"

#include <fmt/format.h>

#include "scene/model/camera_path.h"

namespace mandelreel {

void warn_of_haste(const Film& film, const Notify& notify) {
  // In doublings a second. At 30 frames a second, a picture's corners then move by a tenth of its height in a frame.
  constexpr double fastest_watchable = 5;
  std::pair<double, double> fastest{0, 0};  // The speed, and the time at which it begins.
  for (const Shot& shot : film.shots) {
    const std::vector<Keyframe>& keys = shot.keyframes;
    const double least_seconds = std::min(2.0, keys.back().time - keys.front().time);
    double length = 0;
    for (std::size_t from = 0, to = 1; to < keys.size(); ++to) {
      length += CameraPath(keys[to - 1].view, keys[to].view, keys[to - 1].travel).length();
      const double seconds = keys[to].time - keys[from].time;
      if (seconds < least_seconds) continue;
      if (keys[to - 1].ease != Ease::hold)
        fastest = std::max(fastest, {length / seconds, shot.start + keys[from].time});
      from = to;
      length = 0;
    }
  }
  if (fastest.first > fastest_watchable)
    notify(
        fmt::format("from {} the camera goes at {:.1f} doublings a second, and over {} is too fast to watch; give it "
                    "longer, or choose a shallower dive",
                    describe_clock(std::max(0.0, fastest.second)), fastest.first, fastest_watchable));
}

}  // namespace mandelreel
