#pragma once

#include <algorithm>
#include <cmath>

#include "base/errors.h"
#include "scene/music/song.h"

namespace mandelreel {

/// A value that a song's signal can change. `flow`, `spin` and `speed` are rates, which are integrated over time.
enum class DriveTarget {
  brightness,
  glow,
  gloss,
  outline,
  relief,
  light,
  offset,
  pace,
  cycle,
  flow,
  spin,
  speed,
  zoom,
  tilt,
  height,
  shadows,
  fog,
  parameter
};
/// The targets' names in a scene, in the order of `DriveTarget`. A written formula's parameter goes by its own name.
constexpr std::string_view driven_names =
    "brightness glow gloss outline relief light offset pace cycle flow spin speed zoom tilt height shadows fog";
constexpr std::size_t max_drives = 32;

/// One entry of a scene's `music`. A drive adds a signal of the song, such as its bass level, times `by`, to a target.
struct Drive {
  Signal follow{};
  DriveTarget drive{};
  double by = 0;  ///< What the target gains when the signal is 1, in the target's own unit.
  Place place;
  /// The drive acts between these times, in seconds, counted as in `Music`.
  double from = -HUGE_VAL;
  double to = HUGE_VAL;
  std::size_t part = 0;  ///< For a parameter: twice its index, plus 1 for its imaginary part.
};

/// What a song does to a scene. Times are in seconds from the start of the film or, in a `Shot`, of that shot, which is
/// then "the video" of the comments below.
struct Music {
  std::shared_ptr<const Song> song;  ///< Null if nothing in the scene follows the song.
  double start = 0;                  ///< The time in the song at which the video starts, in seconds.
  std::vector<Drive> drives;

  [[nodiscard]] bool moves(DriveTarget driven) const { return std::ranges::count(drives, driven, &Drive::drive) > 0; }

  /// What the drives add to a target, from their signals' peaks in the `frame` seconds centred on `time`. `part`
  /// chooses a parameter, as `Drive::part` does.
  [[nodiscard]] double gain(DriveTarget driven, double time, double frame, std::size_t part = 0) const {
    return total(driven, [&](const Drive& each) {
      const bool acts = each.part == part && time + frame / 2 > each.from && time + frame / 2 <= each.to;
      return acts ? song->peak(each.follow, start + time - frame / 2, start + time + frame / 2) : 0;
    });
  }

  /// The integral of a driven rate from the start of the video to `time`.
  [[nodiscard]] double gone(DriveTarget driven, double time) const {
    return total(driven, [&](const Drive& each) {
      return song->sum(each.follow, start + std::clamp(time, each.from, each.to)) -
             song->sum(each.follow, start + std::clamp(0.0, each.from, each.to));
    });
  }

  /// The time as the camera's motion counts it, which `speed` makes run faster. This clock never runs backwards.
  [[nodiscard]] double clock(double time) const { return time + gone(DriveTarget::speed, time); }

  /// The song's bars and sections from the video's start on. The first section begins at 0.
  [[nodiscard]] std::vector<double> bars() const;
  [[nodiscard]] std::vector<SongSection> sections() const;

 private:
  [[nodiscard]] double total(DriveTarget driven, const auto& value) const {
    double sum = 0;
    for (const Drive& each : drives) sum += each.drive == driven ? each.by * value(each) : 0;
    return sum;
  }
};

struct TimeSpan {
  double from = 0;
  double to = 0;
};

/// Where the drives are likely to make more than three flashes in a second, which is WCAG's limit. A flash is a rise
/// and a fall of a tenth of white. The estimate assumes a typical bright picture, and ignores the camera and the
/// palette.
std::vector<TimeSpan> likely_flashing(const Music& music, double duration);

}  // namespace mandelreel
